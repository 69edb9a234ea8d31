/* Fetch strategies. Each case wants the option that its comment names, and frames to spare. */
#include "lib/pages.h"

enum { PAGES = 200, WINDOW = 16 };

static char *map_swapped(void)
{
    char *pages = map_private(PAGES);
    fill(pages, PAGES, 1);
    page_out(pages, PAGES);
    return pages;
}

static char *map_scratch(void)
{
    char *view = map_file(open_file("scratch", O_RDWR), PAGES, MAP_SHARED);
    fill(view, PAGES, 1);
    page_out(view, PAGES);
    return view;
}

/* fetch=eager */
static void eager_loads_the_program_and_each_mapping(void)
{
    static const char table[8 * PAGE] __attribute__((aligned(PAGE))) = {1};
    CHECK_EQUAL(resident((char *)table, 8), 8);
    char *pages = map_private(PAGES);
    CHECK_EQUAL(resident(pages, PAGES), PAGES);
    CHECK_EQUAL(GROWTH("faults_zero", fill(pages, PAGES, 1)), 0);
}

/* fetch=eager */
static void eager_refuses_a_mapping_that_does_not_fit(void)
{
    size_t bytes = (counter("frames") + 1) * PAGE;
    CHECK_ERROR(mmap(NULL, bytes, READ_WRITE, PRIVATE_MEMORY, -1, 0), ENOMEM);
}

/* read-ahead=16, as are the next five */
static void swap_is_read_ahead(void)
{
    char *pages = map_swapped();
    CHECK_BETWEEN(GROWTH("swap_read_commands", VERIFY(pages, PAGES, 1)), PAGES / WINDOW, PAGES / 8);
}

static void swap_is_read_backwards_too(void)
{
    char *pages = map_swapped();
    long long before = counter("swap_read_commands");
    for (int i = PAGES - 1; i >= 0; i--)
        VERIFY(pages + i * PAGE, 1, 1 + i);
    CHECK_BETWEEN(counter("swap_read_commands") - before, PAGES / WINDOW, PAGES / 8);
}

/* The even pages lie in one run of slots and the odd in another, so a window takes two commands. */
static void a_window_is_read_in_order_of_slot(void)
{
    char *pages = map_private(PAGES);
    fill(pages, PAGES, 1);
    for (int first = 0; first < 2; first++)
        for (int i = first; i < PAGES; i += 2)
            page_out(pages + i * PAGE, 1);
    CHECK_BETWEEN(GROWTH("swap_read_commands", VERIFY(pages, PAGES, 1)), PAGES / 8, PAGES / 4);
}

static void files_are_read_ahead(void)
{
    char *view = map_scratch();
    CHECK_BETWEEN(GROWTH("file_commands", VERIFY(view, PAGES, 1)), PAGES / WINDOW, PAGES / 8);
}

static void read_ahead_backs_off_on_random_faults(void)
{
    enum { TOUCHES = 20, STRIDE = 77 };
    char *pages = map_swapped();
    VERIFY(pages, 2 * WINDOW, 1);
    long long before = counter("swap_ins");
    for (int i = 1; i <= TOUCHES; i++)
        load(pages + i * STRIDE % PAGES * PAGE);
    CHECK_BETWEEN(counter("swap_ins") - before, TOUCHES / 2, 2 * TOUCHES);
}

static void advice_steers_read_ahead(void)
{
    char *random = map_swapped(), *sequential = map_swapped();
    CHECK(madvise(random, PAGES * PAGE, MADV_RANDOM) == 0);
    CHECK(madvise(sequential, PAGES * PAGE, MADV_SEQUENTIAL) == 0);
    CHECK_EQUAL(GROWTH("swap_read_commands", VERIFY(random, PAGES, 1)), PAGES);
    CHECK_EQUAL(GROWTH("swap_ins", load(sequential)), WINDOW);
}

/* read-ahead=16 */
static void prefetched_pages_are_counted_as_used_or_wasted(void)
{
    enum { TOUCHED = 5 };
    char *pages = map_swapped();
    CHECK(madvise(pages, PAGES * PAGE, MADV_SEQUENTIAL) == 0);
    long long used = counter("prefetched_used"), wasted = counter("prefetched_wasted");
    CHECK_EQUAL(GROWTH("prefetched", VERIFY(pages, TOUCHED, 1)), WINDOW - 1);
    CHECK(munmap(pages, PAGES * PAGE) == 0);
    CHECK_EQUAL(counter("prefetched_used") - used, TOUCHED - 1);
    CHECK_EQUAL(counter("prefetched_wasted") - wasted, WINDOW - TOUCHED);
}

static int scattered(int turn)
{
    return turn * 77 % PAGES;
}

/* swap-neighbours=16, as is the next. The addresses form no run, but the slots do. */
static void neighbours_in_swap_come_back_together(void)
{
    char *pages = map_private(PAGES);
    fill(pages, PAGES, 1);
    for (int i = 0; i < PAGES; i++)
        page_out(pages + scattered(i) * PAGE, 1);
    long long before = counter("swap_read_commands");
    for (int i = 0; i < PAGES; i++)
        VERIFY(pages + scattered(i) * PAGE, 1, 1 + scattered(i));
    CHECK_BETWEEN(counter("swap_read_commands") - before, PAGES / WINDOW, PAGES / 3);
}

static void neighbours_are_left_alone_when_they_go_unused(void)
{
    char *pages = map_swapped();
    long long late_reads = 0;
    for (int i = 0; i < 2 * PAGES; i++) {
        long long reads = GROWTH("swap_ins", load(pages + scattered(i) * PAGE));
        late_reads += i >= PAGES ? reads : 0;
        page_out(pages, PAGES);
    }
    CHECK_BETWEEN(late_reads, PAGES, PAGES + PAGES / 4);
}

/* fault-around=16 */
static void one_fault_fills_many_zero_pages(void)
{
    char *pages = map_private(PAGES);
    CHECK_BETWEEN(GROWTH("faults_zero", VERIFY(pages, PAGES, ZEROS)), PAGES / WINDOW, PAGES / 8);
}

/* fault-around=16 */
static void fault_around_spares_swapped_pages_and_holes(void)
{
    char *pages = map_private(2 * WINDOW);
    fill(pages + 5 * PAGE, 1, 1);
    page_out(pages, 2 * WINDOW);
    CHECK(madvise(pages, 5 * PAGE, MADV_DONTNEED) == 0 && munmap(pages + 8 * PAGE, PAGE) == 0);
    VERIFY(pages, 5, ZEROS);
    VERIFY(pages + 5 * PAGE, 1, 1);
    VERIFY(pages + 6 * PAGE, 2, ZEROS);
    CHECK_KILLED(IN_CHILD(load(pages + 8 * PAGE)), SIGSEGV);
}

static const struct test_case cases[] = {
    CASE(eager_loads_the_program_and_each_mapping),
    CASE(eager_refuses_a_mapping_that_does_not_fit),
    CASE(swap_is_read_ahead),
    CASE(swap_is_read_backwards_too),
    CASE(a_window_is_read_in_order_of_slot),
    CASE(files_are_read_ahead),
    CASE(read_ahead_backs_off_on_random_faults),
    CASE(advice_steers_read_ahead),
    CASE(prefetched_pages_are_counted_as_used_or_wasted),
    CASE(neighbours_in_swap_come_back_together),
    CASE(neighbours_are_left_alone_when_they_go_unused),
    CASE(one_fault_fills_many_zero_pages),
    CASE(fault_around_spares_swapped_pages_and_holes),
};

int main(int, char **arguments)
{
    return run_cases(cases, LENGTH(cases), arguments);
}
