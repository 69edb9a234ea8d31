/* rest-code=1: a freed frame that held code is not used again while other RAM lies idle.
 *
 * An emulator translates the code that it runs, and watches each page of RAM that such code came
 * from. Every store to that page makes it search for translations to throw away, so to fill the
 * page with zeros can take a millisecond instead of a microsecond. A resting frame holds no page,
 * so programs have no more memory than --frames gives them. */
#pragma once

/* Installs its hooks. Never sleeps. */
void rest_code_start(void);

/* Gives all the frames that are resting back to the allocator. Never sleeps. */
void rest_code_release(void);
