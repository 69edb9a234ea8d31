/* compact-swap=1: keeps the slots that are in use near the start of the swap area.
 *
 * Otherwise each write goes a little further on than the last, until all of the area has been used.
 * Then a hard disk's arm has far to travel, and an emulator has to find the host's memory for each
 * part of its disk that is written for the first time. */
#pragma once

/* Installs its hook. Never sleeps. */
void compact_swap_start(void);
