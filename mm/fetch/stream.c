/* Follows each process's streams. */
#include "mm/fetch/stream.h"

#include "mm/physical/slab.h"

enum { STREAMS = 8, GROWTH = 4 };

enum { UP = PAGE_BYTES, DOWN = -PAGE_BYTES }; /* from one page to the next */

struct stream {
    uint32_t above; /* where its next fault is expected, if it runs upwards */
    uint32_t below; /* and if it runs downwards */
    uint8_t window; /* how many pages its last fault loaded */
    uint8_t credit; /* keeps random faults from pushing a long stream out */
};

struct streams {
    struct stream streams[STREAMS];
    uint32_t hand;
};

static SLAB_CACHE(streams_cache, "streams", struct streams);

/* Returns NULL if the kernel is out of memory. */
static struct streams *streams_of(struct space *space)
{
    if (!space->streams) {
        space->streams = slab_allocate(&streams_cache);
        if (space->streams)
            *space->streams = (struct streams){0};
    }
    return space->streams;
}

void streams_forget(struct space *space)
{
    if (space->streams)
        slab_free(space->streams);
    space->streams = NULL;
}

/* This is a clock, in which a stream gets as many chances as its credit can be halved. */
static struct stream *replace_stream(struct streams *all)
{
    for (;;) {
        all->hand = (all->hand + 1) % STREAMS;
        struct stream *stream = &all->streams[all->hand];
        stream->credit /= 2;
        if (stream->credit == 0)
            return stream;
    }
}

static struct stream *find_stream(struct streams *all, uint32_t address)
{
    for (uint32_t i = 0; i < STREAMS; i++)
        if (all->streams[i].above == address || all->streams[i].below == address)
            return &all->streams[i];
    return NULL;
}

/* Pages that are already in memory will not fault, so a stream skips up to `most` of them. */
static uint32_t next_absent(const struct space *space, uint32_t address, int step, uint32_t most)
{
    for (uint32_t skipped = 0; skipped < most && address < USER_END; skipped++) {
        const pte_t *pte = pte_find(&space->page_table, address);
        if (!pte || !(*pte & PTE_PRESENT))
            break;
        address += step;
    }
    return address;
}

static void expect_beside(struct stream *stream, const struct space *space, struct fetch_plan plan,
                          uint32_t most_skipped)
{
    stream->above = next_absent(space, plan.start + plan.pages * PAGE_BYTES, UP, most_skipped);
    stream->below = next_absent(space, plan.start - PAGE_BYTES, DOWN, most_skipped);
}

struct fetch_plan stream_plan(const struct page_request *page, uint32_t most)
{
    if (page->region->advice == ADVICE_SEQUENTIAL)
        return (struct fetch_plan){page->address, most};
    struct fetch_plan plan = {page->address, 1};
    if (page->region->advice == ADVICE_RANDOM)
        return plan;
    struct streams *all = streams_of(page->space);
    if (!all)
        return plan;

    struct stream *stream = find_stream(all, page->address);
    if (stream) {
        plan.pages = min(stream->window * GROWTH, most);
        if (page->address == stream->below) /* The window then ends at this page. */
            plan.start -= min((plan.pages - 1) * PAGE_BYTES, page->address);
    } else {
        stream = replace_stream(all);
    }
    stream->window = stream->credit = plan.pages;
    expect_beside(stream, page->space, plan, plan.pages - 1);
    return plan;
}

void stream_skip_loaded(const struct page_request *page, uint32_t most)
{
    struct streams *all = page->space->streams;
    struct stream *stream = all ? find_stream(all, page->address + PAGE_BYTES) : NULL;
    if (stream)
        expect_beside(stream, page->space, (struct fetch_plan){page->address, 1}, most);
}
