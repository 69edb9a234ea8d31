/* Fuzzes compressed memory: any page that shrinks must come back from its chunks as it went in.
 *
 * Most pages that a fuzzer makes up would not shrink, so the input is a recipe. Each pair of bytes
 * adds a word to the page, or a run of words from earlier in it. The rest is zeros. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "lib/log.h"
#include "mm/compress/chunks.h"
#include "mm/compress/lz.h"

enum { FIRST_RUN_CODE = 192, PAGE_WORDS = PAGE_BYTES / sizeof(uint32_t) };

void panic(const char *pattern, ...)
{
    (void)pattern;
    abort(); /* libFuzzer shows where */
}

static void follow_recipe(const uint8_t *recipe, size_t size, uint32_t *page)
{
    uint32_t place = 0;
    for (size_t i = 0; i + 1 < size && place < PAGE_WORDS; i += 2) {
        if (recipe[i] < FIRST_RUN_CODE || place == 0) {
            page[place++] = (uint32_t)recipe[i] << 24 | recipe[i + 1];
            continue;
        }
        uint32_t root = recipe[i] - FIRST_RUN_CODE;
        uint32_t distance = 1 + root * root % place;
        for (uint32_t left = recipe[i + 1]; left > 0 && place < PAGE_WORDS; left--, place++)
            page[place] = page[place - distance];
    }
}

static void pass_through_chunks(uint8_t *bytes, uint32_t length)
{
    static struct chunk frame[CHUNKS_PER_FRAME];
    if (chunks_available() == 0)
        chunks_add_frame(frame);
    struct chunk *chain = chain_make(bytes, length);
    assert(chunks_available() == CHUNKS_PER_FRAME - chunks_for(length));
    memset(bytes, 0xAA, length);
    chain_read(chain, bytes);
    chain_free(chain);
    assert(chunks_available() == CHUNKS_PER_FRAME);
}

static void try_page(const uint32_t *page)
{
    /* Each array is as small as the contracts allow, so that a byte too far is caught. */
    uint8_t packed[LZ_MOST_BYTES], stored[LZ_MOST_BYTES + CHUNK_DATA_BYTES] = {0};
    uint32_t expanded[PAGE_WORDS];
    uint32_t length = lz_compress(page, packed);
    if (length == 0)
        return;
    memcpy(stored, packed, length);
    pass_through_chunks(stored, length);
    lz_expand(stored, expanded);
    assert(memcmp(page, expanded, PAGE_BYTES) == 0);
}

/* The input is also tried as it is, which reaches the pages that only just shrink enough. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint32_t made[PAGE_WORDS] = {0}, plain[PAGE_WORDS] = {0};
    follow_recipe(data, size, made);
    try_page(made);
    memcpy((char *)plain + PAGE_BYTES - min(size, PAGE_BYTES), data, min(size, PAGE_BYTES));
    try_page(plain);
    return 0;
}
