/*
 * Says how many bytes an x86-64 instruction accesses, and which way. The fault gives the address and the processor
 * does the arithmetic, so neither operands nor flags are decoded.
 */

typedef enum { UNKNOWN, LOAD, STORE, MODIFY, COPY } Effect;

/* Sizes that depend on the prefixes. Any other is a number of bytes. */
enum {
    /* 2, 4 or 8. */
    OPERAND = -1,
    /* A byte if the opcode is even, and else as OPERAND. */
    BY_OPCODE = -2,
    /* 4, or 8 with the W bit. */
    WORD = -3,
    VECTOR = -4,
    /* A vector, or one float or double of it. */
    FLOATS = -5
};

/* The opcode maps, numbered as VEX numbers them. */
enum { PLAIN, MAP_0F, MAP_0F38, MAP_0F3A };

/* Sets of values of ModRM.reg, which extends some opcodes. */
#define ANY 0xffu
#define ONLY(reg) (1u << (reg))

static const struct {
    unsigned map, first, last, regs;
    Effect effect;
    int size;
} INSTRUCTIONS[] = {
    /* The first match counts. */
    {PLAIN, 0x63, 0x63, ANY, LOAD, 4},                         /* movsxd */
    {PLAIN, 0x69, 0x6b, ANY, LOAD, OPERAND},                   /* imul */
    {PLAIN, 0x80, 0x83, ONLY(7), LOAD, BY_OPCODE},             /* cmp with a constant */
    {PLAIN, 0x80, 0x83, ANY, MODIFY, BY_OPCODE},               /* add, or, and, sub, xor with a constant */
    {PLAIN, 0x84, 0x85, ANY, LOAD, BY_OPCODE},                 /* test */
    {PLAIN, 0x86, 0x87, ANY, MODIFY, BY_OPCODE},               /* xchg */
    {PLAIN, 0x88, 0x89, ANY, STORE, BY_OPCODE},                /* mov */
    {PLAIN, 0x8a, 0x8b, ANY, LOAD, BY_OPCODE},                 /* mov */
    {PLAIN, 0xa0, 0xa1, ANY, LOAD, BY_OPCODE},                 /* movabs */
    {PLAIN, 0xa2, 0xa3, ANY, STORE, BY_OPCODE},                /* movabs */
    {PLAIN, 0xa4, 0xa5, ANY, COPY, BY_OPCODE},                 /* movs */
    {PLAIN, 0xaa, 0xab, ANY, STORE, BY_OPCODE},                /* stos */
    {PLAIN, 0xac, 0xaf, ANY, LOAD, BY_OPCODE},                 /* lods, scas */
    {PLAIN, 0xc0, 0xc1, ANY, MODIFY, BY_OPCODE},               /* shifts by a constant */
    {PLAIN, 0xc6, 0xc7, ANY, STORE, BY_OPCODE},                /* mov of a constant */
    {PLAIN, 0xd0, 0xd3, ANY, MODIFY, BY_OPCODE},               /* shifts */
    {PLAIN, 0xf6, 0xf7, ONLY(2) | ONLY(3), MODIFY, BY_OPCODE}, /* not, neg */
    {PLAIN, 0xf6, 0xf7, ANY, LOAD, BY_OPCODE},                 /* test, mul, div */
    {PLAIN, 0xfe, 0xff, ONLY(0) | ONLY(1), MODIFY, BY_OPCODE}, /* inc, dec */
    {PLAIN, 0xff, 0xff, ONLY(6), LOAD, 8},                     /* push */
    {MAP_0F, 0x10, 0x10, ANY, LOAD, FLOATS},                   /* movups, movss, movsd */
    {MAP_0F, 0x11, 0x11, ANY, STORE, FLOATS},
    {MAP_0F, 0x12, 0x12, ANY, LOAD, 8},                        /* movlps */
    {MAP_0F, 0x13, 0x13, ANY, STORE, 8},
    {MAP_0F, 0x16, 0x16, ANY, LOAD, 8},                        /* movhps */
    {MAP_0F, 0x17, 0x17, ANY, STORE, 8},
    {MAP_0F, 0x28, 0x28, ANY, LOAD, VECTOR},                   /* movaps */
    {MAP_0F, 0x29, 0x29, ANY, STORE, VECTOR},
    {MAP_0F, 0x2a, 0x2a, ANY, LOAD, WORD},                     /* cvtsi2ss, cvtsi2sd */
    {MAP_0F, 0x40, 0x4f, ANY, LOAD, OPERAND},                  /* cmov */
    {MAP_0F, 0x6e, 0x6e, ANY, LOAD, WORD},                     /* movd, movq */
    {MAP_0F, 0x6f, 0x6f, ANY, LOAD, VECTOR},                   /* movdqa, movdqu */
    {MAP_0F, 0x7e, 0x7e, ANY, STORE, WORD},                    /* movd, movq */
    {MAP_0F, 0x7f, 0x7f, ANY, STORE, VECTOR},                  /* movdqa, movdqu */
    {MAP_0F, 0x90, 0x9f, ANY, STORE, 1},                       /* set */
    {MAP_0F, 0xa3, 0xa3, ANY, LOAD, OPERAND},                  /* bt */
    {MAP_0F, 0xa4, 0xa5, ANY, MODIFY, OPERAND},                /* shld */
    {MAP_0F, 0xab, 0xad, ANY, MODIFY, OPERAND},                /* bts, shrd */
    {MAP_0F, 0xaf, 0xaf, ANY, LOAD, OPERAND},                  /* imul */
    {MAP_0F, 0xb0, 0xb1, ANY, MODIFY, BY_OPCODE},              /* cmpxchg */
    {MAP_0F, 0xb3, 0xb3, ANY, MODIFY, OPERAND},                /* btr */
    {MAP_0F, 0xb6, 0xb6, ANY, LOAD, 1},                        /* movzx */
    {MAP_0F, 0xb7, 0xb7, ANY, LOAD, 2},
    {MAP_0F, 0xb8, 0xb8, ANY, LOAD, OPERAND},                  /* popcnt */
    {MAP_0F, 0xba, 0xba, ONLY(4), LOAD, OPERAND},              /* bt with a constant */
    {MAP_0F, 0xba, 0xbb, ANY, MODIFY, OPERAND},                /* bts, btr, btc */
    {MAP_0F, 0xbc, 0xbd, ANY, LOAD, OPERAND},                  /* bsf, bsr, tzcnt, lzcnt */
    {MAP_0F, 0xbe, 0xbe, ANY, LOAD, 1},                        /* movsx */
    {MAP_0F, 0xbf, 0xbf, ANY, LOAD, 2},
    {MAP_0F, 0xc0, 0xc1, ANY, MODIFY, BY_OPCODE},              /* xadd */
    {MAP_0F, 0xc3, 0xc3, ANY, STORE, WORD},                    /* movnti */
    {MAP_0F, 0xc4, 0xc4, ANY, LOAD, 2},                        /* pinsrw */
    {MAP_0F, 0xd6, 0xd6, ANY, STORE, 8},                       /* movq */
    {MAP_0F38, 0x18, 0x18, ANY, LOAD, 4},                      /* vbroadcastss */
    {MAP_0F38, 0x58, 0x58, ANY, LOAD, 4},                      /* vpbroadcastd */
    {MAP_0F38, 0xf0, 0xf0, ANY, LOAD, OPERAND},                /* movbe */
    {MAP_0F38, 0xf1, 0xf1, ANY, STORE, OPERAND},
    {MAP_0F38, 0xf2, 0xf7, ANY, LOAD, WORD},                   /* andn, blsr, bzhi, bextr, shlx and their kin */
    {MAP_0F3A, 0x16, 0x16, ANY, STORE, WORD},                  /* pextrd */
    {MAP_0F3A, 0x17, 0x17, ANY, STORE, 4},                     /* extractps */
    {MAP_0F3A, 0x21, 0x21, ANY, LOAD, 4},                      /* insertps */
    {MAP_0F3A, 0x22, 0x22, ANY, LOAD, WORD},                   /* pinsrd */
    {MAP_0F3A, 0xf0, 0xf0, ANY, LOAD, WORD},                   /* rorx */
};

typedef struct {
    unsigned map, opcode, reg;
    /* The prefixes 66, F3 and F2, the W bit, and whether only some lanes of a vector take part. */
    bool narrow, single, twice, wide, masked;
    unsigned vector_size;
} Opcode;

typedef struct {
    Effect effect;
    unsigned size;
    /* It works on an integer of the program's, and not on a vector that the compiler made of several. */
    bool integer;
} Access;

/* Bits `high` down to `low`. */
static unsigned bits_of(uint8_t byte, unsigned high, unsigned low)
{
    return ((unsigned)byte >> low) % (2u << (high - low));
}

/* VEX (C5, C4) and EVEX (62) pack the map and the prefixes into fields. Gives the address of the opcode. */
static const uint8_t *read_vex(const uint8_t *code, Opcode *op)
{
    const bool two_bytes = code[0] == 0xc5, evex = code[0] == 0x62;
    const uint8_t fields = code[two_bytes ? 1 : 2];
    op->map = two_bytes ? (unsigned)MAP_0F : bits_of(code[1], 2, 0);
    op->wide = !two_bytes && bits_of(fields, 7, 7);
    op->narrow = bits_of(fields, 1, 0) == 1;
    op->single = bits_of(fields, 1, 0) == 2;
    op->twice = bits_of(fields, 1, 0) == 3;
    op->vector_size <<= evex ? bits_of(code[3], 6, 5) : bits_of(fields, 2, 2);
    op->masked = evex && bits_of(code[3], 2, 0);
    return code + (two_bytes ? 2 : evex ? 4 : 3);
}

static Opcode read_opcode(const uint8_t *code)
{
    /* Operand size, the two repeats, lock, address size, and the segments. */
    static const uint8_t PREFIXES[] = {0x66, 0xf3, 0xf2, 0xf0, 0x67, 0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65};
    Opcode op = {PLAIN, 0, 0, false, false, false, false, false, 16};
    for (; memchr(PREFIXES, *code, sizeof PREFIXES); code++) {
        op.narrow = op.narrow || *code == 0x66;
        op.single = op.single || *code == 0xf3;
        op.twice = op.twice || *code == 0xf2;
    }
    /* REX. */
    if (bits_of(*code, 7, 4) == 4) op.wide = bits_of(*code++, 3, 3);
    if (*code == 0xc5 || *code == 0xc4 || *code == 0x62) {
        code = read_vex(code, &op);
    } else if (*code == 0x0f) {
        op.map = code[1] == 0x38 ? MAP_0F38 : code[1] == 0x3a ? MAP_0F3A : MAP_0F;
        code += op.map == MAP_0F ? 1 : 2;
    }
    op.opcode = code[0];
    op.reg = bits_of(code[1], 5, 3);
    return op;
}

static Access sized(Effect effect, int size, const Opcode *op)
{
    Access access = {effect, (unsigned)size, size == OPERAND || size == BY_OPCODE};
    if (size == BY_OPCODE && op->opcode % 2 == 0) access.size = 1;
    else if (size == BY_OPCODE || size == OPERAND) access.size = op->wide ? 8 : op->narrow ? 2 : 4;
    else if (size == WORD) access.size = op->wide ? 8 : 4;
    else if (size == FLOATS && (op->single || op->twice)) access.size = op->single ? 4 : 8;
    else if (size == FLOATS || size == VECTOR) access.size = op->vector_size;
    return access;
}

static Access decode(const uint8_t *code)
{
    const Opcode op = read_opcode(code);
    size_t index;
    /* add, or, adc, sbb, and, sub, xor and cmp, in rows of eight: two that change memory, then two that read it. */
    if (op.map == PLAIN && op.opcode < 0x40)
        return sized(op.opcode >= 0x38 || op.opcode % 8 >= 2 ? LOAD : MODIFY, BY_OPCODE, &op);
    /* A prefix turns these into other instructions: movq from memory, and crc32. */
    if (op.map == MAP_0F && op.opcode == 0x7e && op.single) return sized(LOAD, 8, &op);
    if (op.map == MAP_0F38 && op.opcode / 2 == 0xf0 / 2 && op.twice) return sized(LOAD, BY_OPCODE, &op);

    for (index = 0; index < COUNT(INSTRUCTIONS) && !op.masked; index++) {
        if (INSTRUCTIONS[index].map == op.map && op.opcode >= INSTRUCTIONS[index].first &&
            op.opcode <= INSTRUCTIONS[index].last && INSTRUCTIONS[index].regs & ONLY(op.reg))
            return sized(INSTRUCTIONS[index].effect, INSTRUCTIONS[index].size, &op);
    }
    return sized(UNKNOWN, 0, &op);
}
