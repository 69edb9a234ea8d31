/* Hooks: the places where an optional feature plugs into the path of a fault.
 *
 * A feature fills in the hooks that it needs, and installs them when it is turned on. The textbook
 * profile installs none. So on a first reading, pass over every line that says RUN_HOOKS. */
#pragma once

#include "lib/basics.h"

struct fault;
struct frame;
struct mapping;
struct page_request;
struct pool;
struct space;

enum { HOOK_COUNT = 16 };

struct hooks {
    /* The course of a fault: before step 1, and after each of steps 1 to 5. The second may serve
     * the fault itself, and says so by setting its outcome. The third may sleep, and must then
     * locate the page again. The others never sleep. */
    void (*fault_begins)(struct fault *fault);
    void (*address_checked)(struct fault *fault);
    void (*page_located)(struct fault *fault);
    void (*frame_found)(struct fault *fault);
    void (*page_loaded)(struct fault *fault);
    void (*page_mapped)(struct fault *fault);

    /* A page is wanted. The hook may choose another pool and name for it. It never sleeps. */
    void (*page_requested)(struct page_request *page);

    /* A page has been mapped ahead of its use, with no fault. It never sleeps. */
    void (*page_mapped_ahead)(const struct page_request *page);

    /* The pool is about to be given this many frames. The hook may sleep, to make room. */
    void (*frames_wanted)(struct pool *pool, uint32_t count);

    /* The global pool has no victim. The hook may name one from another pool. It never sleeps. */
    void (*victim_wanted)(struct frame **victim);

    /* A policy's victims are busy and not present, and have yet to be written. It may sleep. */
    void (*eviction_begins)(void);

    /* A page was used through this mapping, or by the kernel if that is NULL. It never sleeps. */
    void (*page_used)(struct frame *frame, const struct mapping *mapping);

    /* The page in this frame is leaving memory. It never sleeps. */
    void (*page_leaves)(struct frame *frame);

    /* An empty frame is free. The hook may keep its RAM from the allocator. It never sleeps. */
    void (*frame_freed)(struct frame *frame, bool *is_kept);

    /* The last user of this swap slot has let go of it. It never sleeps. */
    void (*slot_freed)(uint32_t slot);

    /* The process has lost all its regions, in exec or exit. It never sleeps. */
    void (*space_ends)(struct space *space);

    struct hooks *next[HOOK_COUNT]; /* for each hook above, the next feature that has it */
    bool is_installed;
};

/* Each hook has a list of the features that fill it in, so the others cost it nothing. */
extern struct hooks *first_feature[HOOK_COUNT];
#define HOOK_NUMBER(name) (offsetof(struct hooks, name) / sizeof(void (*)(void)))

/* Turns a feature's hooks on, if they are not on already. They stay on, so `hooks` must be static.
 * The feature that was installed last runs first. Never sleeps. */
void hooks_install(struct hooks *hooks);

#define RUN_HOOKS(name, ...)                                                                       \
    do {                                                                                           \
        for (struct hooks *feature = first_feature[HOOK_NUMBER(name)]; feature;                    \
             feature = feature->next[HOOK_NUMBER(name)])                                           \
            feature->name(__VA_ARGS__);                                                            \
    } while (0)
