/* Reads the headers of a Windows program or DLL. The bytes are not trusted. */
#pragma once

#include <stddef.h>

enum pe_kind {
    PE_NONE,
    PE_X86_64,
    PE_32_BIT,
    PE_OTHER_MACHINE
};

enum pe_kind pe_kind_of(const void *data, size_t size);

/* libdw reads only ELF, so this copies a PE file's DWARF sections into a small ELF image, which
 * the caller frees. Gives NULL if there are none. Their addresses count from `image_base`. */
void *pe_dwarf_as_elf(const void *data, size_t size, size_t *elf_size, unsigned long *image_base);
