"""Well-known mixers and generators, each written out from its published shifts and constants."""

MURMUR = """uint32_t finalise(uint32_t h) {
    h ^= h >> 16; h *= 0x85ebca6b;
    h ^= h >> 13; h *= 0xc2b2ae35;
    return h ^ h >> 16;
}"""
TEMPERING = "y ^= y >> 11; y ^= (y << 7) & 0x9d2c5680; y ^= (y << 15) & 0xefc60000; y ^= y >> 18;"
FOUR_WORDS = """static uint32_t x, y, z, w;
uint32_t next(void) { uint32_t t = x ^ x << 11; x = y; y = z; z = w; w ^= w >> 19 ^ t ^ t >> 8; return w; }"""


def xorshift(a, b, c):
    return f"x ^= x << {a}; x ^= x >> {b}; x ^= x << {c};"
