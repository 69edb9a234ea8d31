/* Loads a window of pages at once, so that they share disk commands and save faults. */
#include "mm/fetch/prefetch.h"

#include "lib/counters.h"
#include "mm/evict/batch.h"
#include "mm/evict/reclaim.h"
#include "mm/hooks.h"
#include "mm/space/reserve.h"
#include "mm/store/swap_area.h"
#include "mm/store/transfer.h"

enum { POOL_PER_WINDOW = 4 };
#define NO_FAULT UINT32_MAX

/* At most MOST_BATCH pages of one region. */
struct window {
    struct space *space;
    struct region *region;
    uint32_t start, end;
    enum prefetch_aim aim;
    uint32_t faulted;      /* the one page that is no guess */
    bool is_of_neighbours; /* its pages come from a list, and it has no region, start or end */
};

/* ---- Counting good and bad guesses ---- */

static void count_if_used(struct frame *frame, const struct mapping *mapping)
{
    (void)mapping;
    if (frame->prefetched)
        counters.prefetched_used++;
    frame->prefetched = false;
}

static void count_if_wasted(struct frame *frame)
{
    if (frame->prefetched)
        counters.prefetched_wasted++;
}

static struct hooks counting = {.page_used = count_if_used, .page_leaves = count_if_wasted};

/* ---- One window ---- */

/* Locates the page, and says whether the window is to load or map it. */
static bool is_wanted(const struct window *window, struct page_request *page)
{
    if (*page->pte & PTE_FRAME)
        return false;
    page_locate(page);
    return (window->aim & (1 << page->kind)) && !(page->cached && frame_is_busy(page->cached));
}

/* Starts a request for each page that is wanted, and returns how many there are. */
static uint32_t request_pages(const struct window *window, struct page_request pages[])
{
    bool skips_zeros = !window->region->object && !(window->aim & PREFETCH_ZEROS);
    uint32_t count = 0;
    for (uint32_t address = window->start; address < window->end; address += PAGE_BYTES) {
        if (skips_zeros && !pte_find(&window->space->page_table, address))
            continue; /* With no page table it is all zeros, and it is not worth making one. */
        if (page_request_start(&pages[count], window->space, window->region, address, false) &&
            is_wanted(window, &pages[count]))
            count++;
    }
    return count;
}

static uint32_t count_frames_needed(const struct page_request pages[], uint32_t count)
{
    uint32_t needed = 0;
    for (uint32_t i = 0; i < count; i++)
        if (pages[i].kind != PAGE_RESIDENT)
            needed++;
    return needed;
}

static void map_ahead(const struct window *window, const struct page_request *page)
{
    if (page->kind != PAGE_RESIDENT && page->address != window->faulted) {
        page->frame->prefetched = true;
        page->frame->is_neighbour = window->is_of_neighbours;
        counters.prefetched++;
    }
    if (page_map(page))
        RUN_HOOKS(page_mapped_ahead, page);
}

/* One command reads a run of rising slots. The pages of a window may have gone to swap at different
 * times, so they are put in order of slot. A file's pages have none, and keep their order. */
static void insert_by_slot(struct page_request *pages[], uint32_t count, struct page_request *page)
{
    uint32_t index = count;
    for (; index > 0 && pages[index - 1]->slot > page->slot; index--)
        pages[index] = pages[index - 1];
    pages[index] = page;
}

/* This is the middle of page_load, for many pages that are on the disk. */
static void read_and_map(const struct window *window, struct page_request *pages[], uint32_t count)
{
    struct transfer reads[MOST_BATCH];
    for (uint32_t i = 0; i < count; i++) {
        const struct page_request *page = pages[i];
        if (page->kind == PAGE_SWAP)
            reads[i] = (struct transfer){.store = &swap_area, .block = page->slot};
        else
            reads[i] = (struct transfer){.store = &page->object->file, .block = page->index};
        reads[i].page = frame_bytes(page->frame);
    }
    transfer_pages(DISK_READ, reads, count);
    for (uint32_t i = 0; i < count; i++)
        if (page_load_end(pages[i], reads[i].succeeded))
            map_ahead(window, pages[i]);
}

/* Returns how many frames it took. Making room sleeps, so the pages are located afresh after it. */
static uint32_t load_pages(const struct window *window, struct page_request pages[], uint32_t count)
{
    hooks_install(&counting);
    struct page_request *to_read[MOST_BATCH];
    uint32_t room = reclaim_room(window->space->pool, count_frames_needed(pages, count));
    uint32_t taken = 0, reads = 0;
    for (struct page_request *page = pages; page < pages + count; page++) {
        if (!is_wanted(window, page))
            continue;
        if (page->kind != PAGE_RESIDENT) {
            if (taken == room || frames_available() == 0)
                continue;
            page->frame = frame_allocate();
            taken++;
        }
        if (page->kind == PAGE_SWAP || page->kind == PAGE_FILE) {
            page_load_begin(page);
            insert_by_slot(to_read, reads++, page);
        } else if (page_load(page)) { /* It needs no disk, so this does not sleep. */
            map_ahead(window, page);
        }
    }
    if (reads > 0)
        read_and_map(window, to_read, reads);
    return taken;
}

static uint32_t load_window(const struct window *window)
{
    struct page_request pages[MOST_BATCH];
    return load_pages(window, pages, request_pages(window, pages));
}

/* ---- Choosing windows ---- */

/* A process that plays a reference string must take exactly the faults of that string. */
static bool may_prefetch(const struct space *space, const struct region *region)
{
    return !space->arena && !region->huge && region->protection != 0;
}

void prefetch_around(struct page_request *faulted, struct fetch_plan plan)
{
    struct space *space = faulted->space;
    struct region *region = faulted->region;
    if (!may_prefetch(space, region))
        return;
    struct window window = {.space = space,
                            .region = region,
                            .start = max(plan.start, region->start),
                            .end =
                                min(plan.start + plan.pages * PAGE_BYTES, region_pages_end(region)),
                            .aim = faulted->kind == PAGE_ZERO ? PREFETCH_ZEROS : PREFETCH_FROM_DISK,
                            .faulted = faulted->address};
    space->latest_start = window.start;
    space->latest_end = window.end;
    load_window(&window);
    page_await(faulted);
}

void prefetch_neighbours(struct page_request *faulted, const uint32_t addresses[], uint32_t count)
{
    struct space *space = faulted->space;
    struct window window = {.space = space,
                            .aim = PREFETCH_FROM_DISK,
                            .faulted = faulted->address,
                            .is_of_neighbours = true};
    struct page_request pages[MOST_BATCH];
    uint32_t wanted = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct region *region = regions_find(&space->regions, addresses[i]);
        if (may_prefetch(space, region) && region->advice != ADVICE_RANDOM &&
            page_request_start(&pages[wanted], space, region, addresses[i], false) &&
            is_wanted(&window, &pages[wanted]))
            wanted++;
    }
    load_pages(&window, pages, wanted);
    page_await(faulted);
}

/* An allowance can change whenever the pool takes frames. A new pool has none until it asks. */
static uint32_t frames_to_fill(const struct space *space)
{
    return max(min(space->pool->allowance, reserve_pageable()), 1);
}

void prefetch_range(struct space *space, uint32_t start, uint32_t end, enum prefetch_aim aim)
{
    uint32_t taken = 0;
    for_each_region(region, &space->regions, start, end) {
        if (!may_prefetch(space, region))
            continue;
        uint32_t last = min(end, region_pages_end(region));
        struct window window = {.space = space, .region = region, .aim = aim, .faulted = NO_FAULT};
        for (window.start = max(start, region->start); window.start < last;
             window.start = window.end) {
            uint32_t pages = max(min(frames_to_fill(space) / POOL_PER_WINDOW, MOST_BATCH), 1);
            window.end = min(window.start + pages * PAGE_BYTES, last);
            refill_kernel_reserve();
            taken += load_window(&window);
            if (taken >= frames_to_fill(space) || !wait_let_others_run())
                return;
        }
    }
}
