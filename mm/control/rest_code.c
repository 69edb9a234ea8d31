/* Keeps frames that held code from the allocator, for as long as it can do without them. */
#include "mm/control/rest_code.h"

#include "lib/counters.h"
#include "mm/fault/fault.h"
#include "mm/hooks.h"

enum { RAM_PAGES_PER_RESTING_FRAME = 8 };

static struct list resting = EMPTY_LIST(resting);
static uint32_t resting_count;

/* A frame forgets everything when it is emptied, which is just before it is freed. */
static const struct frame *emptied_of_code;

/* ---- Which frames held code ---- */

static void note_mapping(const struct page_request *page)
{
    if (page->region->protection & PROTECTION_EXECUTE)
        page->frame->has_code = true;
}

static void note_fault(struct fault *fault)
{
    note_mapping(&fault->page);
}

static void note_leaving(struct frame *frame)
{
    emptied_of_code = frame->has_code ? frame : NULL;
}

/* ---- Resting ---- */

/* There must be RAM for all the frames that users may still take, and half of it for the kernel. */
static bool ram_is_plentiful(void)
{
    return ram.free_pages > excess(counters.frames, counters.frames_used) + ram.page_count / 2;
}

void rest_code_release(void)
{
    list_for_each(struct frame, frame, &resting)
        buddy_free(&ram, frame - frames, 0);
    list_start(&resting);
    resting_count = 0;
}

static void release_if_needed(struct pool *pool, uint32_t wanted)
{
    (void)pool;
    (void)wanted;
    if (!ram_is_plentiful() || resting_count > ram.page_count / RAM_PAGES_PER_RESTING_FRAME)
        rest_code_release();
}

static void rest_if_it_held_code(struct frame *frame, bool *is_kept)
{
    if (frame != emptied_of_code || !ram_is_plentiful())
        return;
    list_insert_before(&resting, &frame->link);
    resting_count++;
    counters.frames_rested++;
    *is_kept = true;
}

void rest_code_start(void)
{
    static struct hooks hooks = {.page_mapped = note_fault,
                                 .page_mapped_ahead = note_mapping,
                                 .page_leaves = note_leaving,
                                 .frame_freed = rest_if_it_held_code,
                                 .frames_wanted = release_if_needed};
    hooks_install(&hooks);
}
