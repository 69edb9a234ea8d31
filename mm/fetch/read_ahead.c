/* Guesses which pages will be read from the disk next. */
#include "mm/fetch/read_ahead.h"

#include "lib/options.h"
#include "mm/evict/reclaim.h"
#include "mm/fetch/stream.h"

struct fetch_plan read_ahead_plan(const struct page_request *page)
{
    if (options.read_ahead == 1 || (page->kind != PAGE_SWAP && page->kind != PAGE_FILE))
        return (struct fetch_plan){0};
    uint32_t most = reclaim_scale(page->space->pool, options.read_ahead);
    return stream_plan(page, most);
}
