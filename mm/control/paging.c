/* Turns what the user asked for into a policy and a number of frames, or says why not. */
#include "mm/control/paging.h"

#include "lib/counters.h"
#include "lib/event.h"
#include "lib/format.h"
#include "lib/log.h"
#include "lib/options.h"
#include "lib/string.h"
#include "mm/compress/compress.h"
#include "mm/control/allowance.h"
#include "mm/control/daemon.h"
#include "mm/control/fault_rate.h"
#include "mm/control/rest_code.h"
#include "mm/control/working_set.h"
#include "mm/evict/compact_swap.h"
#include "mm/evict/local.h"
#include "mm/evict/reclaim.h"
#include "mm/fault/first_use.h"
#include "mm/fetch/fetch.h"
#include "mm/fetch/neighbours.h"
#include "mm/space/reserve.h"

static char complaint[LOG_LINE_BYTES];
#define COMPLAIN(...) (format(complaint, sizeof complaint, __VA_ARGS__), complaint)

/* ---- Policies ---- */

static const char *name_policy(struct policy_settings *settings, const char *name)
{
    if (!policy_settings_start(settings, name))
        return COMPLAIN("there is no policy \"%s\"", name);
    return NULL;
}

/* Another policy's options are let pass, since the shell can change to that policy. */
static const char *apply(struct policy_settings *settings, const char *packed)
{
    for_each_setting(setting, packed) {
        if (options_has_key(setting.key) || strcmp(setting.key, "arg") == 0)
            continue;
        enum policy_option_result result =
            policy_settings_set(settings, setting.key, setting.value);
        if (result == POLICY_OPTION_UNKNOWN)
            return COMPLAIN("there is no option \"%s\"", setting.key);
        if (result == POLICY_OPTION_BAD_VALUE)
            return COMPLAIN("%s must be %s, not \"%s\"", setting.key,
                            policy_settings_expected(settings, setting.key), setting.value);
    }
    return NULL;
}

const char *paging_parse_policy(struct policy_settings *settings, char *line, uint32_t frame_count)
{
    char *rest = strchr(line, ' ');
    if (rest)
        *rest++ = '\0';
    const char *error = name_policy(settings, line);
    if (!error && rest)
        error = settings_pack(rest);
    if (!error && rest)
        error = apply(settings, rest);
    return error ? error : policy_settings_objection(settings, frame_count);
}

static const char *choose_policy(struct policy_settings *settings, const char *name)
{
    const char *error = name_policy(settings, name);
    if (!error)
        error = apply(settings, options_preset);
    if (!error)
        error = apply(settings, options_given);
    if (error)
        return error;
    if (policy_needs_future(settings))
        return COMPLAIN("%s must know the future, which only a reference string can tell it",
                        policy_settings_name(settings));
    if (policy_varies(settings))
        return COMPLAIN("%s must hear of every reference, as only a reference string allows; for "
                        "a program, see -o allocation",
                        policy_settings_name(settings));
    return policy_settings_objection(settings, counters.frames);
}

/* Some policies want to know more of a page's uses than one A bit can say. */
static void start_watching_uses(const struct policy_settings *settings)
{
    if (!policy_settings_load_bit(settings))
        first_use_start();
    if (policy_needs_hits(settings))
        log_line("%s cannot see each reference here: it works from A bits sampled at each tick",
                 policy_settings_name(settings));
}

const char *paging_set_policy(const char *name)
{
    struct policy_settings settings;
    const char *error = choose_policy(&settings, name);
    if (error)
        return error;
    reclaim_for_kernel(pool_bytes(&settings, global_pool->capacity));
    list_for_each(struct pool, pool, &pools)
        if (!pool->is_arena && !pool_restart(pool, &settings, pool->capacity))
            return "the kernel has too little memory to change every pool's policy";
    start_watching_uses(&settings);
    event_send(EVENT_POLICY, settings.policy->name);
    return NULL;
}

/* ---- Frames ---- */

static const char *check_frames(uint32_t count)
{
    if (count < LEAST_FRAMES)
        return COMPLAIN("%u frames are too few: one instruction can need six pages at once, and "
                        "the least that is safe is %u",
                        count, LEAST_FRAMES);
    if (count > reserve_most_frames())
        return COMPLAIN("%u frames are too many: this machine's RAM has room for %u", count,
                        reserve_most_frames());
    if (count < counters.compressed_frames + LEAST_FRAMES)
        return COMPLAIN("%u frames are too few beside the %u that compressed memory took at boot",
                        count, (uint32_t)counters.compressed_frames);
    if (!reserve_fits_in(count))
        return COMPLAIN("%u frames are too few beside the locked and huge pages in use", count);
    return NULL;
}

/* The global pool must always have room for every frame that is in use. */
static bool fit_global_pool(uint32_t count)
{
    return pool_restart(global_pool, &global_pool->settings, max(count, counters.frames_used));
}

const char *paging_set_frames(uint32_t count)
{
    reclaim_for_kernel(pool_bytes(&global_pool->settings, min(count, reserve_most_frames())));
    const char *error = check_frames(count);
    if (!error)
        error = policy_settings_objection(&global_pool->settings, count);
    if (error)
        return error;
    if (!fit_global_pool(count))
        return "the kernel has too little memory to change the number of frames";
    reserve_set_frames(count);
    while (counters.frames_used > counters.frames &&
           reclaim_pages(counters.frames_used - counters.frames))
        continue;
    fit_global_pool(counters.frames); /* This closes the pool's holes, if it can. */
    return NULL;
}

/* ---- Starting and stopping ---- */

/* The textbook profile turns none of these on. The last to start runs first. So when frames are
 * wanted, the allowance is settled, then the pool replaces its own pages, then other pools give up
 * theirs, and last the daemon sees what is left. */
static void start_features(void)
{
    if (options.daemon)
        daemon_start();
    if (options.cluster > 1)
        reclaim_start_clustering();
    if (options.compact_swap)
        compact_swap_start();
    if (options.rest_code)
        rest_code_start();
    if (options.allocation != ALLOCATION_GLOBAL) {
        local_replacement_start();
        allowance_start();
    }
    if (options.allocation == ALLOCATION_PFF || options.working_set_tuning)
        fault_rate_start();
    if (working_set_is_sampled())
        working_set_start();
    if (options.read_ahead > 1 || options.fault_around > 1 || options.swap_neighbours > 1)
        fetch_start();
}

const char *paging_start(void)
{
    reserve_start();
    struct pool model = {.capacity = options.frames ? options.frames : reserve_most_frames()};
    const char *error = check_frames(model.capacity);
    if (error)
        return error;
    reserve_set_frames(model.capacity);
    error = choose_policy(&model.settings, options.policy);
    if (!error && options.compress)
        error = compress_start();
    if (!error && options.swap_neighbours > 1 && !neighbours_start())
        error = "swap-neighbours needs more memory than the kernel has";
    if (error)
        return error;
    model.allowance = options.allocation == ALLOCATION_GLOBAL ? NO_ALLOWANCE : 0;
    global_pool = pool_create(&model);
    start_watching_uses(&model.settings);
    start_features();
    return global_pool ? NULL : "the policy needs more memory than the kernel has";
}

void paging_stop(void)
{
    while (busy_frames > 0)
        wait_on(&frame_changed);
    pool_destroy(global_pool);
    global_pool = NULL;
    if (options.compress)
        compress_stop();
    neighbours_stop();
    rest_code_release();
}
