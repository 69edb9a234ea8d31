/* Guesses which pages of zeros or of code will be used next. */
#include "mm/fetch/fault_around.h"

#include "lib/options.h"
#include "mm/evict/reclaim.h"
#include "mm/fetch/stream.h"

enum { MOST_CODE_PAGES = 16, FREE_PER_CODE_PAGE = 5 };

static bool is_code(const struct page_request *page)
{
    return page->object && (page->region->protection & PROTECTION_EXECUTE) && !page->write &&
           page->region->advice == ADVICE_NORMAL;
}

struct fetch_plan fault_around_plan(const struct page_request *page)
{
    if (options.fault_around == 1 || (page->kind != PAGE_ZERO && !is_code(page)))
        return (struct fetch_plan){0};

    /* New memory tends to be filled from one end, so its faults form a stream. */
    uint32_t most = reclaim_scale(page->space->pool, options.fault_around);
    if (page->kind == PAGE_ZERO)
        return stream_plan(page, most);

    /* Code jumps both ways, though seldom far. That guess is too weak to evict other pages for, so
     * it is made only while many frames are free. */
    uint32_t pages = min(most, MOST_CODE_PAGES);
    if (frames_available() < FREE_PER_CODE_PAGE * pages)
        return (struct fetch_plan){0};
    return (struct fetch_plan){round_down(page->address, pages * PAGE_BYTES), pages};
}
