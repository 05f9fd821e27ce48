/* Walks a Linux stack with libunwind. That exports _Unwind_* and backtrace, so it is loaded out of
 * the program's scope, and only once there is a device.
 *
 * It is asked for one frame's rule at a time, in an address space of our own, and never reads the
 * stack itself. Its local unwinding would not do: that waits for the loader's lock, guesses where
 * there are no tables, gives up at a frame that saves an XMM register, and tests addresses with a
 * pipe whose descriptors the program may have closed and used again. */
#include <dlfcn.h>
#include <libunwind.h>
#include <stdatomic.h>

#include "base/elf/files.h"
#include "base/os.h"
#include "layer/platform.h"

#define LIBRARY "libunwind-x86_64.so.8"

/* It is exported for a find_proc_info such as ours, but no header declares it. */
#define unw_search_table UNW_OBJ(dwarf_search_unwind_table)
int unw_search_table(unw_addr_space_t space, unw_word_t ip, unw_dyn_info_t *table,
                     unw_proc_info_t *function, int needs_rules, void *context);

#define FUNCTION_TABLE(X) \
    X(unw_create_addr_space) \
    X(unw_init_remote) \
    X(unw_search_table) \
    X(unw_reg_states_iterate) \
    X(unw_apply_reg_state) \
    X(unw_get_reg)

struct unwinder {
#define X(name) __typeof__(name) *name;
    FUNCTION_TABLE(X)
#undef X
    unw_addr_space_t space;
};

static const struct unwinder *_Atomic unwinder;

/* libunwind works on made-up registers. Each is a multiple of TAG, which no address reaches, and a
 * load from one adds LOADED. So a result shows how it was reached, and with what offset. */
#define TAG ((unw_word_t)1 << 57)
#define MADE_UP_SP (1 * TAG)
#define MADE_UP_FP (2 * TAG)
#define LOADED (4 * TAG)
#define MADE_UP_OTHER (32 * TAG)

static int read_register(unw_addr_space_t space, unw_regnum_t number, unw_word_t *value, int writes,
                         void *return_address)
{
    *value = number == UNW_X86_64_RIP   ? (unw_word_t)return_address
             : number == UNW_X86_64_RSP ? MADE_UP_SP
             : number == UNW_X86_64_RBP ? MADE_UP_FP
                                        : MADE_UP_OTHER;
    return 0;
}

/* The tables are in real memory. It is read in whole words, which may overlap other objects. */
READS_STACK static int read_memory(unw_addr_space_t space, unw_word_t address, unw_word_t *value,
                                   int writes, void *context)
{
    *value = address < TAG / 2 ? *(const unw_word_t *)address : address + LOADED;
    return 0;
}

static int find_function(unw_addr_space_t space, unw_word_t ip, unw_proc_info_t *function,
                         int needs_rules, void *context)
{
    /* .eh_frame_hdr, in the one form that linkers give it. Each entry is two 32-bit offsets. */
    static const uint8_t usual_form[] = {1, 0x1b, 0x03, 0x3b};
    const struct {
        uint8_t form[4];
        uint32_t section, count;
        uint32_t entries[];
    } * index;
    struct dl_find_object module;
    if (_dl_find_object((void *)ip, &module) != 0 || !module.dlfo_eh_frame ||
        memcmp(module.dlfo_eh_frame, usual_form, sizeof(usual_form)) != 0)
        return -UNW_ENOINFO;
    index = module.dlfo_eh_frame;
    unw_dyn_info_t table = {.start_ip = (unw_word_t)module.dlfo_map_start,
                            .end_ip = (unw_word_t)module.dlfo_map_end,
                            .format = UNW_INFO_FORMAT_REMOTE_TABLE,
                            .u.rti = {.segbase = (unw_word_t)index,
                                      .table_len = index->count,
                                      .table_data = (unw_word_t)index->entries}};
    return unwinder->unw_search_table(space, ip, &table, function, needs_rules, context);
}

static void forget_function(unw_addr_space_t space, unw_proc_info_t *function, void *context)
{
}

static int find_generated_code(unw_addr_space_t space, unw_word_t *list, void *context)
{
    return -UNW_ENOINFO;
}

#define TEXT_OF(name) #name

static bool load(struct unwinder *loaded)
{
    unw_accessors_t accessors = {.find_proc_info = find_function,
                                 .put_unwind_info = forget_function,
                                 .get_dyn_info_list_addr = find_generated_code,
                                 .access_mem = read_memory,
                                 .access_reg = read_register};
    void *library = dlopen(LIBRARY, RTLD_NOW | RTLD_LOCAL);
    bool is_whole = library != NULL;
#define X(name) is_whole = is_whole && (loaded->name = dlsym(library, TEXT_OF(name)));
    FUNCTION_TABLE(X)
#undef X
    /* The first cursor makes it open its pipe, which is best done along with our own files. */
    return is_whole && (loaded->space = loaded->unw_create_addr_space(&accessors, 0)) &&
           loaded->unw_init_remote(&(unw_cursor_t){0}, loaded->space, NULL) == 0;
}

/* Threads may race here. None waits for another, since that one may be waiting for the loader. */
void platform_load_unwinder(void)
{
    static atomic_bool has_failed;
    struct unwinder loaded;
    if (unwinder || has_failed)
        return;
    unsigned reserved = files_reserve_standard();
    bool is_loaded = load(&loaded);
    files_release_standard(reserved);
    if (is_loaded) {
        unwinder = mem_copy(&loaded, sizeof(loaded));
        return;
    }
    const char *cause = dlerror();
    if (!atomic_exchange(&has_failed, true))
        os_complain("warning: stacks have only their innermost frame; install libunwind8 (%s)",
                    cause ? cause : LIBRARY " does not start");
}

static bool is_within(unw_word_t value, unw_word_t base, unw_word_t distance)
{
    return value - base + distance <= 2 * distance;
}

/* `cursor` has been moved to the caller of the made-up frame. */
static struct frame_rule rule_from(unw_cursor_t *cursor)
{
    static const unw_word_t bases[] = {
        [BASE_SP] = MADE_UP_SP, [BASE_FP] = MADE_UP_FP, [BASE_STORED] = MADE_UP_FP + LOADED};
    unw_word_t sp, fp, ip;
    struct frame_rule rule = {0};
    if (unwinder->unw_get_reg(cursor, UNW_REG_SP, &sp) ||
        unwinder->unw_get_reg(cursor, UNW_X86_64_RBP, &fp) ||
        unwinder->unw_get_reg(cursor, UNW_REG_IP, &ip) || ip != sp - sizeof(ip) + LOADED)
        return rule;
    if (is_within(fp, MADE_UP_FP + LOADED, INT16_MAX))
        rule = (struct frame_rule){.saved_fp = SAVED_BY_FP,
                                   .fp_offset = (int16_t)(fp - MADE_UP_FP - LOADED)};
    else if (is_within(fp, sp + LOADED, INT16_MAX))
        rule =
            (struct frame_rule){.saved_fp = SAVED_BY_SP, .fp_offset = (int16_t)(fp - sp - LOADED)};
    else if (fp != MADE_UP_FP)
        return rule;
    for (size_t base = BASE_SP; base < COUNT_OF(bases); base++) {
        if (is_within(sp, bases[base], INT32_MAX)) {
            rule.base = base;
            rule.offset = (int32_t)(sp - bases[base]);
        }
    }
    return rule;
}

/* The last row of a function's unwind table that could be read, up to the call's own. */
struct row {
    uintptr_t call;
    uint64_t state[64];
    bool is_found, is_exact;
};

static int keep_row(void *kept, void *state, size_t size, unw_word_t start, unw_word_t end)
{
    struct row *row = kept;
    if (size > sizeof(row->state))
        return -UNW_ENOMEM;
    memcpy(row->state, state, size);
    row->is_found = true;
    row->is_exact = row->call < end;
    return row->is_exact ? -UNW_ESTOPUNWIND : 0;
}

struct finding {
    struct frame_rule rule;
    bool follows_call;
    /* libunwind stopped at a row that saves an XMM register, as a function with Microsoft's
     * convention does. The rule is the row's before, when the frame is usually complete. */
    bool is_guess;
};

static struct finding find_rule(const void *return_address)
{
    unw_cursor_t cursor;
    struct row row = {(uintptr_t)return_address - 1};
    if (unwinder &&
        unwinder->unw_init_remote(&cursor, unwinder->space, (void *)return_address) == 0)
        unwinder->unw_reg_states_iterate(&cursor, keep_row, &row);
    struct finding finding = {.follows_call = row.is_found && follows_call(return_address),
                              .is_guess = !row.is_exact};
    /* A coroutine's first function returns to a place that never called it, and has no caller. */
    if (finding.follows_call && unwinder->unw_apply_reg_state(&cursor, row.state) > 0)
        finding.rule = rule_from(&cursor);
    return finding;
}

size_t platform_unwind(struct frame frame, struct unwound frames[], size_t capacity)
{
    uintptr_t limit = platform_stack_limit(frame.sp);
    size_t count = 0;
    bool is_guess = false;
    do {
        const void *address = frame_return_address(&frame);
        struct finding finding = find_rule(address);
        if (count && (!address || (is_guess && !finding.follows_call)))
            break;
        frames[count++] = (struct unwound){address, finding.rule};
        is_guess = finding.is_guess;
    } while (count < capacity && platform_leave_frame(&frame, frames[count - 1].rule, &limit));
    return count;
}
