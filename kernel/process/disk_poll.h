/* disk-poll=N: with nothing to run and a disk at work, the processor stays awake for up to N
 * microseconds before it halts.
 *
 * A halted processor takes time to wake. In an emulator that is a good part of the time of a whole
 * disk command. A slow disk outlasts the N microseconds, so little is wasted on it. */
#pragma once

#include "kernel/wait.h"

/* Handles interrupts until a process is in the queue, the disks are idle, or the time is up. In a
 * repeatable run waking takes no time, so there it returns at once. Never sleeps. */
void disk_poll(const struct wait_queue *runnable);
