/* Sends the search for free slots back to the start of swap. */
#include "mm/evict/compact_swap.h"

#include "lib/counters.h"
#include "mm/hooks.h"
#include "mm/store/swap_map.h"

/* A cluster wants a long run of free slots, so most of the slots behind the cursor must be free. */
enum { SLOTS_PER_USED_SLOT = 4, SPARE_SLOTS = 1024 };

static void go_back_if_far(void)
{
    if (swap_map.cursor > counters.swap_slots_used * SLOTS_PER_USED_SLOT + SPARE_SLOTS)
        swap_map.cursor = 0;
}

void compact_swap_start(void)
{
    static struct hooks hooks = {.eviction_begins = go_back_if_far};
    hooks_install(&hooks);
}
