/* Waits for a fast disk without halting. */
#include "kernel/process/disk_poll.h"

#include "drivers/ata.h"
#include "drivers/timer.h"
#include "drivers/virtual_time.h"
#include "lib/counters.h"
#include "lib/options.h"
#include "lib/x86.h"

void disk_poll(const struct wait_queue *runnable)
{
    if (time_is_virtual())
        return;
    uint64_t deadline = timer_now() + options.disk_poll;
    while (!runnable->first && !ata_is_idle() && timer_now() < deadline)
        take_pending_interrupts();
    if (runnable->first)
        counters.polled_waits++;
}
