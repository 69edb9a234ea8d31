/* Reads the multiboot command line. */
#include "lib/options.h"

#include "lib/format.h"
#include "lib/log.h"
#include "lib/string.h"

struct options options;
const char *options_given, *options_preset;

static const char *const presets[] = {
    [PROFILE_TEXTBOOK] = "",
    [PROFILE_FAST] = "policy=clock-pro load-bit=0 search=64 min-cold=4 "
                     "read-ahead=64 swap-neighbours=32 fault-around=64 cluster=64 daemon=1 "
                     "compact-swap=1 rest-code=1 disk-poll=500",
};

static const struct option {
    const char *key, *choices;
    uint32_t *number, least, most;
    const char **text;
} table[] = {
#define NUMBER(field, name, initial, low, high, help)                                              \
    {name, .number = &options.field, .least = (low), .most = (high)},
#define CHOICE(field, name, words, help) {name, .number = &options.field, .choices = (words)},
#define TEXT(field, name, initial, help) {name, .text = &options.field},
#include "lib/options.def"
#undef NUMBER
#undef CHOICE
#undef TEXT
};

static const struct options defaults = {
#define NUMBER(field, name, initial, ...) .field = (initial),
#define CHOICE(...)
#define TEXT(field, name, initial, help) .field = (initial),
#include "lib/options.def"
};

static char complaint[LOG_LINE_BYTES];
#define COMPLAIN(...) (format(complaint, sizeof complaint, __VA_ARGS__), complaint)

struct setting setting_first(const char *packed)
{
    return (struct setting){packed, packed + strlen(packed) + 1};
}

struct setting setting_next(struct setting setting)
{
    return setting_first(setting.value + strlen(setting.value) + 1);
}

static int hexadecimal_digit(char character)
{
    const char *digits = "0123456789abcdef0123456789ABCDEF";
    const char *found = character ? strchr(digits, character) : NULL;
    return found ? (int)(found - digits) % 16 : -1;
}

/* The next byte of a value, in which %XX stands for any byte but NUL. */
static char decode_byte(const char **text)
{
    const char *at = (*text)++;
    int high = *at == '%' ? hexadecimal_digit(at[1]) : -1;
    int low = high >= 0 ? hexadecimal_digit(at[2]) : -1;
    if (low < 0 || high + low == 0)
        return *at;
    *text += 2;
    return (char)(high * 16 + low);
}

static size_t span_until(const char *text, const char *stops)
{
    size_t length = 0;
    while (text[length] && !strchr(stops, text[length]))
        length++;
    return length;
}

const char *settings_pack(char *line)
{
    const char *error = NULL;
    char *packed = line;
    for (const char *next = line; *next;) {
        const char *word = next, *end = word + span_until(word, " ");
        size_t key_length = span_until(word, "= ");
        next = *end ? end + 1 : end;
        if (key_length && word[key_length] == '=') {
            memmove(packed, word, key_length);
            packed += key_length;
            *packed++ = '\0';
            for (word += key_length + 1; word < end;)
                *packed++ = decode_byte(&word);
            *packed++ = '\0';
        } else if (word != end && word != line) { /* QEMU puts the kernel's path first */
            error = COMPLAIN("\"%.*s\" is not of the form key=value", (int)(end - word), word);
        }
    }
    *packed = '\0';
    return error;
}

static const char *set_number(const struct option *option, const char *value)
{
    uint64_t number = 0;
    const char *digit = value;
    for (; *digit >= '0' && *digit <= '9' && number <= option->most; digit++)
        number = number * 10 + (*digit - '0');
    if (*digit || digit == value || number < option->least || number > option->most)
        return COMPLAIN("%s must be a number from %u to %u, not \"%s\"", option->key, option->least,
                        option->most, value);
    *option->number = (uint32_t)number;
    return NULL;
}

static const char *set_choice(const struct option *option, const char *value)
{
    const char *choice = option->choices;
    for (uint32_t position = 0; *choice; position++) {
        size_t length = span_until(choice, "|");
        if (length == strlen(value) && memcmp(choice, value, length) == 0) {
            *option->number = position;
            return NULL;
        }
        choice += length + (choice[length] == '|');
    }
    return COMPLAIN("%s must be one of %s, not \"%s\"", option->key, option->choices, value);
}

static const struct option *find(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (strcmp(table[i].key, key) == 0)
            return &table[i];
    return NULL;
}

bool options_has_key(const char *key)
{
    return find(key) != NULL;
}

static const char *set(const struct option *option, const char *value)
{
    if (!option->text)
        return option->choices ? set_choice(option, value) : set_number(option, value);
    *option->text = value;
    return NULL;
}

/* Goes on past a mistake, since `link` decides how the mistake is reported. */
static const char *apply(const char *packed)
{
    const char *error = NULL;
    for_each_setting(setting, packed) {
        const struct option *option = find(setting.key);
        const char *mistake = option ? set(option, setting.value) : NULL;
        error = mistake ? mistake : error;
    }
    return error;
}

const char *options_parse(char *line)
{
    static char preset[LOG_LINE_BYTES];
    const char *bad_word = settings_pack(line);
    options = defaults;
    options_given = line;
    apply(options_given); /* to learn the profile, whose preset the line then overrides */

    format(preset, sizeof preset - 1, "%s", presets[options.profile]);
    settings_pack(preset);
    options_preset = preset;
    apply(options_preset);
    const char *bad_value = apply(options_given);
    return bad_value ? bad_value : bad_word;
}
