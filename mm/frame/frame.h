/* A frame is a page of RAM that holds a user's page. This is the life of one:
 *
 *               frame_allocate             the page has arrived
 *       FREE ------------------> LOADING ----------------------> RESIDENT <----> CLEANING
 *        ^                          ^                             |  |  ^     written to the disk
 *        |                          | written, or was clean       |  |  |     while still in use
 *        |                          |                    a victim |  |  |
 *        |                      EVICTING <------------------------+  |  |
 *        |                          +------- the write failed -------|--+
 *        +-------------------------- nobody uses the page any more --+
 *
 * A frame that is LOADING, CLEANING or EVICTING is busy. The process that made it busy owns it, and
 * is usually asleep until the disk is done. Any other process may unmap it meanwhile. One that
 * wants to use it must sleep on frame_changed, and then look for the page again. */
#pragma once

#include "kernel/wait.h"
#include "lib/list.h"
#include "mm/physical/page_table.h"
#include "mm/physical/ram.h"

/* One instruction can need six pages, since its code, source and target may each straddle two. */
enum { LEAST_FRAMES = 8 };

enum frame_state { FRAME_FREE, FRAME_LOADING, FRAME_RESIDENT, FRAME_CLEANING, FRAME_EVICTING };

struct frame {
    struct list mappings; /* the PTEs that point to it: see reverse_map.h */
    uint32_t pid, page;   /* the policy knows its page by these two numbers */

    /* Where the page has a home outside this frame. */
    struct object *object; /* the file or shared memory that it is part of, or NULL */
    uint32_t object_index; /* which page of that it is */
    uint32_t slot;         /* the swap slot that has a copy of it, or 0 */

    struct pool *pool;   /* whose policy decides when it goes; NULL while it is loading */
    uint32_t pool_index; /* its number in that pool */

    uint8_t state; /* enum frame_state */

    /* A PTE's A and D bits are lost when the kernel clears them or empties the PTE, so what they
     * said is kept here. */
    bool referenced, dirty;

    /* These belong to references.c. */
    bool awaits_first_use;
    uint8_t pending_reference;

    /* These belong to optional features. */
    bool prefetched;   /* it was loaded on a guess, and has not been used yet */
    bool is_neighbour; /* and that guess came from its place in swap */
    bool is_idle;      /* it has not been used since /proc/PID/clear_refs was written */
    bool has_code;     /* it has been mapped in an executable region */
    bool to_be_cleaned;
    struct list link; /* among the frames that are to be cleaned, rest, or hold compressed pages */
};

extern struct frame *frames;            /* one for each page of RAM, by frame number */
extern uint32_t busy_frames;            /* how many are busy */
extern struct wait_queue frame_changed; /* woken when a busy frame changes state, or one is freed */

/* Gives the frame's physical address. Never sleeps. */
static inline uint32_t frame_physical(const struct frame *frame)
{
    return (uint32_t)(frame - frames) << PAGE_SHIFT;
}

/* Gives the address at which the kernel can read and write the frame. Using it sets no A or D bit
 * in a user's PTE. Never sleeps. */
static inline void *frame_bytes(const struct frame *frame)
{
    return from_physical(frame_physical(frame));
}

/* Gives the frame that a PTE points to, present or not, or NULL if it has none. Never sleeps. */
static inline struct frame *pte_frame(pte_t pte)
{
    return pte & PTE_FRAME ? &frames[pte >> PAGE_SHIFT] : NULL;
}

/* Says whether the frame is loading, cleaning or evicting. Never sleeps. */
static inline bool frame_is_busy(const struct frame *frame)
{
    return frame->state != FRAME_FREE && frame->state != FRAME_RESIDENT;
}

/* Says whether a PTE points to a frame that is busy. Never sleeps. */
static inline bool pte_is_busy(pte_t pte)
{
    return pte_frame(pte) && frame_is_busy(pte_frame(pte));
}

/* A few pages of RAM are never used as frames, so that the kernel can make a page table without
 * waiting for an eviction. Says whether it has used some of them. Never sleeps. */
static inline bool kernel_reserve_is_low(void)
{
    return ram.free_pages < KERNEL_RESERVE;
}

/* Makes the table of frames. Call it once, after vmalloc_start. Never sleeps. */
void frames_start(void);

/* Says how many frames users' pages may fill, less those of compressed memory. Never sleeps. */
uint32_t ordinary_frames(void);

/* Says how many frames could be allocated now, without evicting any page. Never sleeps. */
uint32_t frames_available(void);

/* Takes a free frame, of which there must be one. It is empty and FRAME_LOADING, and its bytes are
 * whatever was left there. Never sleeps. */
struct frame *frame_allocate(void);

/* Changes the frame's state, and wakes those who may be waiting for that. Never sleeps. */
void frame_set_state(struct frame *frame, enum frame_state state);

/* Makes a frame that no PTE points to forget its page. It leaves its pool and the swap cache, and
 * its object notes where the page now is. `evicted` tells the policy whether the page may come
 * back. The frame is then as frame_allocate would give it. Never sleeps. */
void frame_empty(struct frame *frame, bool evicted);

/* Frees a frame that is as frame_allocate or frame_empty left it. Never sleeps. */
void frame_free_empty(struct frame *frame);

/* Frees a frame that no PTE points to, after emptying it. Never sleeps. */
void frame_free(struct frame *frame);

/* Frees the frame if it is resident and neither a PTE nor an object has it. Never sleeps. */
void frame_free_if_unused(struct frame *frame);

/* Sleeps until some frame is freed or a busy one changes state. Returns false, perhaps without
 * sleeping, if none is busy or the process is being killed. */
bool frames_await_change(void);
