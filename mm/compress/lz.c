/* Finds repeats with a hash table, and copies them back. */
#include "mm/compress/lz.h"

enum { WORD_BYTES = sizeof(uint32_t), PAGE_WORDS = PAGE_BYTES / WORD_BYTES, HASH_BITS = 10 };
enum { MOST_NEW_WORDS = 7, LONGEST_COPY = 31, FARTHEST_COPY = 255 }; /* what a step's bits hold */
enum { MOST_STEP_BYTES = sizeof(struct lz_step) + MOST_NEW_WORDS * WORD_BYTES };

/* A step takes two bytes, so the words after it need not lie at a multiple of four. */
typedef uint32_t __attribute__((aligned(1), may_alias)) loose_word;

/* ---- Compressing ---- */

/* Where in the page two words with each hash were last seen. It is only a hint, so what an earlier
 * page has left here does no harm. */
static uint16_t last_seen[1 << HASH_BITS];

/* Says how far back the word at this place was seen, or gives 0. The hash takes in the next word
 * too, because a place where both were seen is the likeliest start of a long repeat. */
static uint32_t find_repeat(const uint32_t *page, uint32_t place)
{
    uint32_t pair = page[place] + 9 * page[(place + 1) % PAGE_WORDS];
    uint32_t hash = pair * 0x9E3779B1u >> (32 - HASH_BITS);
    uint32_t earlier = last_seen[hash];
    last_seen[hash] = place;
    if (earlier >= place || place - earlier > FARTHEST_COPY || page[earlier] != page[place])
        return 0;
    return place - earlier;
}

static uint32_t length_of_repeat(const uint32_t *page, uint32_t place, uint32_t distance)
{
    const uint32_t *here = &page[place], *there = here - distance;
    uint32_t most = min(LONGEST_COPY, PAGE_WORDS - place), length = 1;
    while (length < most && here[length] == there[length])
        length++;
    return length;
}

/* Takes new words from this place on, until it meets a repeat or the step is full. */
static struct lz_step take_step(const uint32_t *page, uint32_t place, loose_word *new_words)
{
    uint32_t most = min(MOST_NEW_WORDS, PAGE_WORDS - place);
    for (uint32_t count = 0; count < most; count++, place++) {
        uint32_t distance = find_repeat(page, place);
        if (distance > 0)
            return (struct lz_step){count, length_of_repeat(page, place, distance), distance};
        new_words[count] = page[place];
    }
    return (struct lz_step){.new_words = most};
}

uint32_t lz_compress(const uint32_t *page, uint8_t *packed)
{
    uint32_t place = 0, bytes = 0;
    while (place < PAGE_WORDS) {
        if (bytes + MOST_STEP_BYTES > LZ_MOST_BYTES)
            return 0;
        struct lz_step *stored = (struct lz_step *)&packed[bytes];
        struct lz_step step = take_step(page, place, (loose_word *)(stored + 1));
        *stored = step;
        bytes += sizeof step + step.new_words * WORD_BYTES;
        place += step.new_words + step.length;
    }
    return bytes;
}

/* ---- Expanding ---- */

/* It goes upwards a word at a time, so that a copy may overlap itself. Returns where it ended. */
static uint32_t *copy_words(uint32_t *to, const loose_word *from, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        to[i] = from[i];
    return to + count;
}

void lz_expand(const uint8_t *packed, uint32_t *page)
{
    uint32_t *next = page;
    while (next < page + PAGE_WORDS) {
        struct lz_step step = *(const struct lz_step *)packed;
        next = copy_words(next, (const loose_word *)(packed + sizeof step), step.new_words);
        next = copy_words(next, next - step.distance, step.length);
        packed += sizeof step + step.new_words * WORD_BYTES;
    }
}
