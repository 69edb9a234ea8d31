/* Runs the process that has had the least service, weighted by its nice value. One that mostly
 * waits for the disk thus runs as soon as its page arrives, and keeps the disk busy. */
#include "kernel/process/scheduler.h"

#include "drivers/timer.h"
#include "kernel/process/disk_poll.h"
#include "kernel/process/process.h"
#include "lib/counters.h"
#include "lib/options.h"
#include "lib/x86.h"

enum { USUAL_WEIGHT = 20, MOST_CREDIT = 2 * TICK };

void switch_stacks(void **old, void *new); /* boot/switch.asm */

/* It lies on the stack of a process that sleeps with a time limit. */
struct timeout {
    struct list link;
    struct process *sleeper;
    uint64_t deadline;
};

static struct wait_queue runnable;
static struct list timeouts = EMPTY_LIST(timeouts);
static uint64_t service_floor; /* so that a long sleep earns only a little credit */
static uint64_t charged_until;
static bool should_reconsider;

/* ---- Queues ---- */

static void enqueue(struct wait_queue *queue, struct process *process)
{
    struct process **link = &queue->first;
    while (*link)
        link = &(*link)->next_in_queue;
    *link = process;
    process->next_in_queue = NULL;
    process->queue = queue;
}

static void dequeue(struct process *process)
{
    struct process **link = &process->queue->first;
    while (*link != process)
        link = &(*link)->next_in_queue;
    *link = process->next_in_queue;
    process->queue = NULL;
}

void scheduler_admit(struct process *process)
{
    if (process->service + MOST_CREDIT < service_floor)
        process->service = service_floor - MOST_CREDIT;
    process->is_asleep = false;
    process->memory->asleep_since = 0;
    enqueue(&runnable, process);
    should_reconsider = true;
}

static void wake(struct process *process)
{
    dequeue(process);
    scheduler_admit(process);
}

/* ---- Switching ---- */

void scheduler_charge(enum time_use use)
{
    uint64_t now = timer_now();
    uint32_t elapsed = now - charged_until;
    charged_until = now;
    if (use == TIME_IDLE) {
        counters.idle_microseconds += elapsed;
        return;
    }
    struct usage *usage = &current->space.usage;
    if (use == TIME_USER) {
        counters.user_microseconds += elapsed;
        usage->user_time += elapsed;
    } else {
        counters.kernel_microseconds += elapsed;
        usage->kernel_time += elapsed;
    }
    current->service += min(elapsed, SECOND) * USUAL_WEIGHT / (USUAL_WEIGHT - current->space.nice);
}

static struct process *least_served(void)
{
    struct process *best = runnable.first;
    for (struct process *other = best; other; other = other->next_in_queue)
        if (other->service < best->service)
            best = other;
    return best;
}

/* A kernel thread has no user space, and borrows whichever directory is loaded. */
static void switch_to(struct process *next)
{
    struct process *previous = current;
    counters.context_switches++;
    if (previous->queue == &runnable)
        previous->preemptions++;
    if (previous->space.page_table.directory)
        cpu_state_save(&previous->cpu);
    if (next->space.page_table.directory) {
        cpu_state_load(&next->cpu);
        cpu_set_kernel_stack(next->frame + 1);
        directory_load(next->memory->page_table.directory);
    }
    current = next;
    switch_stacks(&previous->saved_stack, next->saved_stack);
}

/* There is no idle process: whoever finds nothing to run halts the processor. */
static void schedule(void)
{
    scheduler_charge(TIME_KERNEL);
    if (options.disk_poll && !runnable.first) {
        disk_poll(&runnable);
        scheduler_charge(TIME_IDLE);
    }
    while (!runnable.first) {
        timer_idle();
        scheduler_charge(TIME_IDLE);
    }
    struct process *next = least_served();
    dequeue(next);
    should_reconsider = false;
    if (service_floor < next->service)
        service_floor = next->service;
    if (next != current)
        switch_to(next);
}

void scheduler_preempt(void)
{
    if (!should_reconsider || !runnable.first)
        return;
    enqueue(&runnable, current);
    schedule();
}

void scheduler_yield(void)
{
    for (struct process *other = runnable.first; other; other = other->next_in_queue)
        if (current->service < other->service)
            current->service = other->service;
    should_reconsider = true;
    scheduler_preempt();
}

void scheduler_leave(void)
{
    schedule();
    __builtin_unreachable();
}

void scheduler_tick(void)
{
    uint64_t now = timer_now();
    list_for_each(struct timeout, timeout, &timeouts)
        if (timeout->deadline <= now)
            scheduler_interrupt_wait(timeout->sleeper);
    should_reconsider = true;
}

/* ---- Waiting ---- */

/* A wait that can be cut short, outside a fault, is for something other than memory. */
static void sleep_in(struct wait_queue *queue, bool killable)
{
    uint64_t start = timer_now();
    current->sleeps++;
    current->is_asleep = true;
    current->wait_is_killable = killable;
    current->memory->asleep_since = killable && !current->is_paging ? start : 0;
    enqueue(queue, current);
    schedule();
    if (current->is_paging) {
        counters.fault_wait_microseconds += charged_until - start;
        current->space.usage.fault_wait_time += charged_until - start;
    }
}

void wait_on(struct wait_queue *queue)
{
    sleep_in(queue, false);
}

bool wait_unless_killed(struct wait_queue *queue)
{
    if (!current->fatal_signal)
        sleep_in(queue, true);
    return !current->fatal_signal;
}

bool wait_until(struct wait_queue *queue, uint64_t deadline)
{
    struct timeout timeout = {.sleeper = current, .deadline = deadline};
    list_insert_before(&timeouts, &timeout.link);
    bool is_alive = wait_unless_killed(queue);
    list_remove(&timeout.link);
    return is_alive;
}

bool wait_microseconds(uint64_t duration)
{
    static struct wait_queue never_woken;
    return wait_until(&never_woken, timer_now() + duration);
}

bool wait_let_others_run(void)
{
    take_pending_interrupts();
    scheduler_preempt();
    return !current->fatal_signal;
}

void wake_all(struct wait_queue *queue)
{
    while (queue->first)
        wake(queue->first);
}

void scheduler_interrupt_wait(struct process *process)
{
    if (process->is_asleep && process->wait_is_killable)
        wake(process);
}

bool lock_unless_killed(struct lock *lock)
{
    if (!lock->owner)
        lock->owner = current;
    else
        wait_unless_killed(&lock->waiters);
    return lock->owner == current;
}

void unlock(struct lock *lock)
{
    lock->owner = lock->waiters.first;
    if (lock->owner)
        wake(lock->owner);
}
