/* Telling sequential faults from random ones. A stream is a run of faults at rising addresses, or
 * at falling ones. A process may be walking through several arrays at once, so it has several.
 * Nothing here sleeps. */
#pragma once

#include "mm/fetch/prefetch.h"

/* Notes a fault on this page, and says which pages to load for it, from 1 to `most`. A fault
 * where a stream was expected makes that stream's window grow. Any other starts a new stream with a
 * window of one page, so random faults load nothing extra. The region's advice overrules both. */
struct fetch_plan stream_plan(const struct page_request *page, uint32_t most);

/* Frees the process's streams, if it has any. */
void streams_forget(struct space *space);

/* Call it when a fault that was given a window of one page has loaded more after all, but at most
 * `most`. Its stream then expects the nearest pages that are still absent. Never sleeps. */
void stream_skip_loaded(const struct page_request *page, uint32_t most);
