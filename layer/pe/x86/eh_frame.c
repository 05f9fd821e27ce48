#include "layer/pe/x86/eh_frame.h"

#include <stdatomic.h>

#include "base/memory.h"

/* DWARF's numbers. */
enum {
    ESP = 4,
    EBP = 5,
    OP_DEREF = 0x06,
    OP_BREG_EBP = 0x70 + EBP,
    POINTER_ABSOLUTE = 0x00,
    POINTER_RELATIVE = 0x1b,
};

enum {
    CFA_NOP,
    CFA_ADVANCE_1 = 2,
    CFA_ADVANCE_2,
    CFA_ADVANCE_4,
    CFA_REMEMBER_STATE = 10,
    CFA_RESTORE_STATE,
    CFA_DEFINE,
    CFA_DEFINE_REGISTER,
    CFA_DEFINE_OFFSET,
    CFA_DEFINE_EXPRESSION,
    CFA_EXPRESSION,
    CFA_ARGUMENTS_SIZE = 0x2e,
    CFA_ADVANCE = 0x40, /* these three have an operand in their low bits */
    CFA_OFFSET = 0x80,
    CFA_RESTORE = 0xc0,
};

/* What lies past the end reads as zero. */
struct reader {
    const uint8_t *at, *end;
};

static uint32_t take(struct reader *reader, size_t size)
{
    uint32_t value = 0;
    size = min_u64(size, (size_t)(reader->end - reader->at));
    memcpy(&value, reader->at, size);
    reader->at += size;
    return value;
}

static uint32_t take_leb(struct reader *reader, bool is_signed)
{
    uint32_t value = 0, byte = 0x80, shift = 0;
    for (; byte & 0x80 && shift < 32; shift += 7) {
        byte = take(reader, 1);
        value |= (byte & 0x7f) << shift;
    }
    return is_signed && byte & 0x40 && shift < 32 ? value | UINT32_MAX << shift : value;
}

static struct reader take_block(struct reader *reader, size_t size)
{
    const uint8_t *start = reader->at;
    reader->at += min_u64(size, (size_t)(reader->end - start));
    return (struct reader){start, reader->at};
}

/* An FDE, with what its CIE adds. */
struct function {
    uintptr_t start, size;
    uint32_t data_factor;
    struct reader common_rules, rules;
};

/* Gives how the CIE's functions encode their addresses, or -1. */
static int read_common(struct reader entry, struct function *function, bool *has_data)
{
    entry = take_block(&entry, take(&entry, 4));
    if (take(&entry, 4) != 0 || take(&entry, 1) != 1)
        return -1;
    struct reader letters = entry;
    while (take(&entry, 1))
        continue;
    uint32_t code_factor = take_leb(&entry, false);
    function->data_factor = take_leb(&entry, true);
    take(&entry, 1); /* the return address's register */
    uint32_t letter = take(&letters, 1), encoding = POINTER_ABSOLUTE;
    *has_data = letter == 'z';
    struct reader data = take_block(&entry, *has_data ? take_leb(&entry, false) : 0);
    while (*has_data && (letter = take(&letters, 1))) {
        if (letter == 'R')
            encoding = take(&data, 1);
        else if (letter == 'P' || letter == 'L')
            take_block(&data, letter == 'P' ? 5 : 1);
    }
    function->common_rules = entry;
    return code_factor == 1 && letter == 0 ? (int)encoding : -1;
}

static bool read_function(struct reader section, const uint8_t *at, struct function *function)
{
    struct reader entry = {at, section.end};
    entry = take_block(&entry, take(&entry, 4));
    const uint8_t *link = entry.at;
    uint32_t distance = take(&entry, 4);
    if (distance == 0 || distance > (size_t)(link - section.at))
        return false;
    bool has_data;
    int encoding = read_common((struct reader){link - distance, section.end}, function, &has_data);
    if (encoding != POINTER_ABSOLUTE && encoding != POINTER_RELATIVE)
        return false;
    function->start = encoding == POINTER_RELATIVE ? (uintptr_t)entry.at : 0;
    function->start += take(&entry, 4);
    function->size = take(&entry, 4);
    take_block(&entry, has_data ? take_leb(&entry, false) : 0);
    function->rules = entry;
    return true;
}

/* The name is too long for a section's header. It is cut short there, or else is an offset into
 * strings that are not loaded, and then the section is known by starting with a CIE. */
static struct reader find_section(const struct module *module)
{
    const IMAGE_NT_HEADERS *headers = module_headers(module);
    for (size_t i = 0; headers && i < headers->FileHeader.NumberOfSections; i++) {
        const IMAGE_SECTION_HEADER *section = IMAGE_FIRST_SECTION(headers) + i;
        const uint8_t *at =
            module_bytes(module, section->VirtualAddress, section->Misc.VirtualSize);
        DWORD traits = section->Characteristics & (IMAGE_SCN_MEM_READ | IMAGE_SCN_MEM_DISCARDABLE);
        if (!at || traits != IMAGE_SCN_MEM_READ ||
            (section->Name[0] != '/' && memcmp(section->Name, ".eh_fram", 8) != 0))
            continue;
        struct reader contents = {at, at + section->Misc.VirtualSize};
        bool has_data;
        if (read_common(contents, &(struct function){0}, &has_data) >= 0)
            return contents;
    }
    return (struct reader){0};
}

struct index {
    struct reader section;
    size_t count;
    struct indexed {
        uintptr_t start, size;
        const uint8_t *entry;
    } functions[]; /* by address */
};

static int by_start(const void *left, const void *right)
{
    const struct indexed *a = left, *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

static int by_extent(const void *address, const void *item)
{
    const struct indexed *function = item;
    uintptr_t at = (uintptr_t)address;
    return at < function->start ? -1 : at - function->start >= function->size;
}

static struct index *make_index(const struct module *module)
{
    struct reader section = find_section(module);
    ARRAY(struct indexed) found = {0};
    for (struct reader rest = section; rest.at != rest.end; take_block(&rest, take(&rest, 4))) {
        struct function function;
        if (read_function(section, rest.at, &function) && function.size)
            *ARRAY_ADD(&found) = (struct indexed){function.start, function.size, rest.at};
    }
    struct index *index = mem_zeroed(1, sizeof(*index) + found.count * sizeof(*found.items));
    index->section = section;
    ARRAY_EACH(function, &found)
        index->functions[index->count++] = *function;
    qsort(index->functions, index->count, sizeof(*index->functions), by_start);
    free(found.items);
    return index;
}

static const struct index *index_of(struct module *module)
{
    if (!module->unwind_index) {
        void *none = NULL, *index = make_index(module);
        if (!atomic_compare_exchange_strong(&module->unwind_index, &none, index))
            free(index);
    }
    return module->unwind_index;
}

/* The CFA is the caller's esp before its call. */
struct rules {
    uint32_t cfa_register, cfa_offset;
    bool cfa_is_stored; /* at that place, as in a function that aligns its stack */
    enum saved_fp ebp;
    uint32_t ebp_offset;
};

struct machine {
    struct rules rules, remembered[4];
    size_t depth;
    uintptr_t address;
    uint32_t data_factor;
};

/* Compilers use one form: an offset from ebp, which for the CFA is then read. */
static bool read_expression(struct reader *code, uint32_t *offset, bool is_read)
{
    struct reader expression = take_block(code, take_leb(code, false));
    bool from_ebp = take(&expression, 1) == OP_BREG_EBP;
    *offset = take_leb(&expression, true);
    return from_ebp && take(&expression, 1) == (is_read ? OP_DEREF : 0);
}

static bool run_extended(struct machine *machine, uint32_t operation, struct reader *code)
{
    struct rules *rules = &machine->rules;
    uint32_t ignored;
    switch (operation) {
    case CFA_NOP:
        return true;
    case CFA_ADVANCE_1:
    case CFA_ADVANCE_2:
    case CFA_ADVANCE_4:
        machine->address += take(code, 1U << (operation - CFA_ADVANCE_1));
        return true;
    case CFA_REMEMBER_STATE:
        if (machine->depth == COUNT_OF(machine->remembered))
            return false;
        machine->remembered[machine->depth++] = *rules;
        return true;
    case CFA_RESTORE_STATE:
        if (machine->depth == 0)
            return false;
        *rules = machine->remembered[--machine->depth];
        return true;
    case CFA_DEFINE:
    case CFA_DEFINE_REGISTER:
    case CFA_DEFINE_OFFSET:
        if (operation != CFA_DEFINE_OFFSET)
            rules->cfa_register = take_leb(code, false);
        if (operation != CFA_DEFINE_REGISTER)
            rules->cfa_offset = take_leb(code, false);
        rules->cfa_is_stored = false;
        return true;
    case CFA_DEFINE_EXPRESSION:
        rules->cfa_register = EBP;
        rules->cfa_is_stored = true;
        return read_expression(code, &rules->cfa_offset, true);
    case CFA_EXPRESSION:
        if (take_leb(code, false) != EBP)
            return read_expression(code, &ignored, false);
        rules->ebp = SAVED_BY_FP;
        return read_expression(code, &rules->ebp_offset, false);
    case CFA_ARGUMENTS_SIZE:
        take_leb(code, false);
        return true;
    default:
        return false;
    }
}

/* Gives the rules in force at `address`, or false at an instruction that we do not know. */
static bool run(struct machine *machine, struct reader code, uintptr_t address)
{
    while (code.at != code.end && machine->address <= address) {
        uint32_t byte = take(&code, 1), operation = byte & 0xc0, operand = byte & 0x3f;
        uint32_t offset = operation == CFA_OFFSET ? take_leb(&code, false) : 0;
        if (operation == CFA_ADVANCE) {
            machine->address += operand;
        } else if (operation && operand == EBP) {
            machine->rules.ebp = operation == CFA_RESTORE ? SAVED_NOWHERE : SAVED_BY_SP;
            machine->rules.ebp_offset = offset * machine->data_factor;
        } else if (!operation && !run_extended(machine, byte, &code)) {
            return false;
        }
    }
    return true;
}

static bool convert(const struct rules *rules, struct frame_rule *rule)
{
    enum frame_base from_ebp = rules->cfa_is_stored ? BASE_STORED : BASE_FP;
    *rule = (struct frame_rule){(int32_t)rules->cfa_offset, (int16_t)rules->ebp_offset,
                                rules->cfa_register == ESP ? BASE_SP : from_ebp, rules->ebp};
    return (rules->cfa_register == ESP || rules->cfa_register == EBP) &&
           rule->fp_offset == (int32_t)rules->ebp_offset;
}

bool eh_frame_rule(struct module *module, const char *return_address, struct frame_rule *rule)
{
    /* The byte before a return address is part of the call. */
    const char *call = return_address - 1;
    const struct index *index = index_of(module);
    const struct indexed *found =
        bsearch(call, index->functions, index->count, sizeof(*found), by_extent);
    struct function function;
    if (!found || !read_function(index->section, found->entry, &function))
        return false;
    struct machine machine = {.address = function.start, .data_factor = function.data_factor};
    return run(&machine, function.common_rules, (uintptr_t)call) &&
           run(&machine, function.rules, (uintptr_t)call) && convert(&machine.rules, rule);
}
