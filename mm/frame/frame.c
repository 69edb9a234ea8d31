/* Allocates and frees frames, and moves them from state to state. */
#include "mm/frame/frame.h"

#include "lib/counters.h"
#include "lib/log.h"
#include "mm/frame/object.h"
#include "mm/frame/pool.h"
#include "mm/frame/swap_cache.h"
#include "mm/hooks.h"
#include "mm/physical/vmalloc.h"

struct frame *frames;
uint32_t busy_frames;
struct wait_queue frame_changed;

void frames_start(void)
{
    frames = vmalloc(ram.page_count * sizeof *frames);
    ASSERT(frames);
}

uint32_t ordinary_frames(void)
{
    return counters.frames - counters.compressed_frames;
}

/* There are two limits. One is counters.frames, which the user sets with --frames. The other is
 * the free RAM, less what is kept for the kernel. excess(a, b) is a - b, or 0 if b is the larger.
 */
uint32_t frames_available(void)
{
    uint32_t within_limit = excess(counters.frames, counters.frames_used);
    uint32_t within_ram = excess(ram.free_pages, KERNEL_RESERVE + ram_claimed_by_kernel);
    return min(within_limit, within_ram);
}

void frame_set_state(struct frame *frame, enum frame_state state)
{
    if (frame_is_busy(frame)) {
        busy_frames--;
        wake_all(&frame_changed);
    }
    frame->state = state;
    if (frame_is_busy(frame))
        busy_frames++;
}

struct frame *frame_allocate(void)
{
    ASSERT(frames_available() > 0);
    struct frame *frame = &frames[buddy_allocate(&ram, 0)];
    counters.frames_used++;
    counter_raise_peak(&counters.peak_frames, counters.frames_used);

    /* A free frame is empty already, but the record of one that was never used is all zeros. */
    list_start(&frame->mappings);
    frame->awaits_first_use = true;
    frame_set_state(frame, FRAME_LOADING);
    return frame;
}

/* The object's entry for the page names its swap slot from now on. With no slot the entry is 0,
 * which means that the page is in the object's file, or has never been written. */
static void leave_object(const struct frame *frame)
{
    pte_t *entry = sparse_make(&frame->object->pages, frame->object_index);
    *entry = frame->slot ? slot_retain(frame->slot) : 0;
    if (*entry == 0)
        object_count_page(frame->object, frame->object_index, -1);
}

void frame_empty(struct frame *frame, bool evicted)
{
    ASSERT(frame->state != FRAME_FREE && list_is_empty(&frame->mappings));
    RUN_HOOKS(page_leaves, frame);
    if (frame->pool)
        pool_remove(frame, evicted);
    if (frame->object)
        leave_object(frame);
    if (frame->slot)
        swap_cache_remove(frame);

    /* Every field that is not named becomes 0. The old state is kept for frame_set_state to see. */
    *frame = (struct frame){
        .mappings = EMPTY_LIST(frame->mappings), .state = frame->state, .awaits_first_use = true};
    frame_set_state(frame, FRAME_LOADING);
}

void frame_free_empty(struct frame *frame)
{
    ASSERT(frame->state == FRAME_LOADING);
    frame_set_state(frame, FRAME_FREE);
    counters.frames_used--;
    bool is_kept = false;
    RUN_HOOKS(frame_freed, frame, &is_kept);
    if (!is_kept)
        buddy_free(&ram, frame - frames, 0);
}

void frame_free(struct frame *frame)
{
    frame_empty(frame, false);
    frame_free_empty(frame);
}

void frame_free_if_unused(struct frame *frame)
{
    if (frame->state == FRAME_RESIDENT && list_is_empty(&frame->mappings) && !frame->object)
        frame_free(frame);
}

bool frames_await_change(void)
{
    return busy_frames > 0 && wait_unless_killed(&frame_changed);
}
