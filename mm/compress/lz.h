/* Compresses one page, by the method of Lempel and Ziv. Nothing here sleeps.
 *
 * What has come earlier in the page is replaced by a note of how far back it is, and how long. So
 * "to be or not to be" becomes "to be or not ", and then "go back 13, and copy 5". A copy may
 * overlap itself: "aaaaaa" is "a", and then "go back 1, and copy 5".
 *
 * A program's memory is mostly numbers and pointers. So here the letters are words of four bytes,
 * which is quicker, at the price of shrinking text less well.
 *
 * The result is a row of steps. Each is a struct lz_step, followed by its new words. */
#pragma once

#include "mm/layout.h"

/* "Here are this many new words. After them, go back this far, and copy this many." */
struct __attribute__((packed)) lz_step {
    uint16_t new_words : 3;
    uint16_t length : 5;
    uint16_t distance : 8;
};

/* A page that does not shrink to three quarters is not worth keeping compressed. */
enum { LZ_MOST_BYTES = PAGE_BYTES * 3 / 4 };

/* Compresses a page into `packed`, which has room for LZ_MOST_BYTES. Returns how many
 * bytes that took, or 0 if the page does not shrink enough. */
uint32_t lz_compress(const uint32_t *page, uint8_t *packed);

/* Makes the page again from the bytes that lz_compress gave. */
void lz_expand(const uint8_t *packed, uint32_t *page);
