/* Chooses, as the library loads, the best build that this CPU can run. */
#include "cpu.h"

enum { ANY_LEVEL = 5 };

static const struct ea_build *chosen;
static char problem[1024];
static unsigned problem_length;

static void say(const char *text) {
    while (*text && problem_length < sizeof problem - 1) problem[problem_length++] = *text++;
}

#if defined(__x86_64__)

static const char *cap_name(void) { return cpu_variable(); }

/* Zero if the name is no level's. */
static unsigned level_of(const char *name) {
    static const char *const levels[] = {"x86-64", "x86-64-v2", "x86-64-v3", "x86-64-v4"};
    for (unsigned index = 0; index < 4; index++) {
        const char *rest = after(levels[index], name);
        if (rest && !*rest) return index + 1;
    }
    return *name ? 0 : ANY_LEVEL;
}

enum { EAX, EBX, ECX, EDX };

static unsigned cpuid(unsigned leaf, unsigned subleaf, unsigned reg) {
    unsigned regs[4];
    __asm__("cpuid"
            : "=a"(regs[EAX]), "=b"(regs[EBX]), "=c"(regs[ECX]), "=d"(regs[EDX])
            : "a"(leaf), "c"(subleaf));
    return regs[reg];
}

static unsigned saved_state(void) {
    enum { OSXSAVE = 27 };
    unsigned eax, edx;
    if (!(cpuid(1, 0, ECX) >> OSXSAVE & 1)) return 0;
    __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    return eax;
}

static int has(const struct ea_feature *feature, unsigned cap, unsigned state) {
    /* The first leaf of each range gives its last. */
    return feature->level <= cap && (state & feature->state) == feature->state &&
           feature->leaf <= cpuid(feature->leaf & 0x80000000, 0, EAX) &&
           (cpuid(feature->leaf, feature->subleaf, feature->reg) >> feature->bit & 1);
}

#else

/* There are no levels to cap. */
static const char *cap_name(void) { return ""; }
static unsigned level_of(const char *name) { return *name ? 0 : ANY_LEVEL; }
static unsigned saved_state(void) { return 0; }

static int has(const struct ea_feature *feature, unsigned cap, unsigned state) {
    (void)cap, (void)state;
    return has_extension(feature->name, feature->leaf, feature->bit);
}

#endif

static int can_run(const struct ea_build *build, unsigned cap, unsigned state) {
    for (const struct ea_feature *need = build->needs; need->name; need++)
        if (!has(need, cap, state)) return 0;
    return 1;
}

static void explain(const char *name, unsigned cap, unsigned state) {
    if (!cap) {
        say("EA_CPU must be x86-64, x86-64-v2, x86-64-v3 or x86-64-v4, but is ");
        say(name);
        return;
    }
    const struct ea_build *lowest = &library.builds[library.build_count - 1];
    say("it was compiled for ");
    say(lowest->cpu);
    say(", and this CPU");
    if (*name) {
        say(", capped by EA_CPU=");
        say(name);
        say(",");
    }
    say(" lacks");
    for (const struct ea_feature *need = lowest->needs; need->name; need++) {
        if (has(need, cap, state)) continue;
        say(" ");
        say(need->name);
    }
    say("; compile it here, or for a lower level with `cpu` or --target");
}

#if defined(__x86_64__)

/* Stands in for every export, for a program that calls one without asking first. */
static void give_up(void) {
    static const char opening[] = "cannot use a kernel library: ";
    complain(opening, sizeof opening - 1);
    complain(problem, problem_length);
    complain("\n", 1);
    stop(127);
}

static void fill_slots(void) {
    for (unsigned slot = 0; slot < library.slot_count; slot++)
        library.slots[slot] = chosen ? chosen->functions[slot] : give_up;
}

#else

/* An AArch64 library has a single build. */
static void fill_slots(void) {}

#endif

/* Linked statically, it may be asked by one of the program's own constructors, before this has run. */
static void choose(void) {
    if (chosen || problem_length) return;
    const char *name = cap_name();
    unsigned cap = level_of(name), state = saved_state();
    for (unsigned index = 0; cap && !chosen && index < library.build_count; index++)
        if (can_run(&library.builds[index], cap, state)) chosen = &library.builds[index];
    if (!chosen) explain(name, cap, state);
    fill_slots();
}

AT_LOAD(choose)

/* Why the library cannot run here, or null. Every binding asks as it loads. */
const char *__ea_cpu_error(void) {
    choose();
    return chosen ? 0 : problem;
}

/* The CPU of the build in use, or null. */
const char *__ea_cpu(void) { return __ea_cpu_error() ? 0 : chosen->cpu; }
