/* Large stretches of memory, in pages as large as the machine will give. */
#include "shim.h"

#include <errno.h>
#include <stddef.h>
#include <sys/mman.h>

#define HUGE_2_MIB (21 << MAP_HUGE_SHIFT)
#define LINE 64

int64_t ww_pages_map(int64_t bytes, int reserved)
{
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | (reserved ? MAP_HUGETLB | HUGE_2_MIB : 0);
    void *start = mmap(NULL, (size_t)bytes, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (start == MAP_FAILED)
        return -errno;
    if (!reserved)
        madvise(start, (size_t)bytes, MADV_HUGEPAGE); /* A kernel that has none uses small pages. */
    return (intptr_t)start;
}

void ww_pages_unmap(void *start, int64_t bytes)
{
    munmap(start, (size_t)bytes);
}

void ww_prefetch(const uintptr_t *runs, int count)
{
    for (int i = 0; i < count; i++) {
        uintptr_t more = runs[i] % LINE;
        for (uintptr_t line = 0; line <= more; line++)
            __builtin_prefetch((const void *)(runs[i] + line * LINE));
    }
}
