// Instructions of ARMv8.0 that Go's assembler lacks. They take the numbers of
// vector registers, in Go's order, with the destination last.

#define THREE(opcode, m, n, d) WORD $(opcode | (m)<<16 | (n)<<5 | (d))

// d = n > m, or n >= m. CMHI and CMHS are unsigned.
#define CMHI_B16(m, n, d) THREE(0x6e203400, m, n, d)
#define CMHS_B16(m, n, d) THREE(0x6e203c00, m, n, d)
#define CMGT_S4(m, n, d)  THREE(0x4ea03400, m, n, d)

// d = n &^ m
#define BIC_B16(m, n, d) THREE(0x4e601c00, m, n, d)

// d = n*m >> 15, or >> 31
#define SQDMULH_H8(m, n, d) THREE(0x4e60b400, m, n, d)
#define SQDMULH_S4(m, n, d) THREE(0x4ea0b400, m, n, d)

// d -= n*m
#define MLS_H8(m, n, d) THREE(0x6e609400, m, n, d)
#define MLS_S4(m, n, d) THREE(0x6ea09400, m, n, d)

// d = n << m, where a negative m shifts to the right
#define USHL_B16(m, n, d) THREE(0x6e204400, m, n, d)

// d = max(n-m, 0)
#define UQSUB_B16(m, n, d) THREE(0x6e202c00, m, n, d)

// d = the greatest lane of n
#define UMAXV_H8(n, d) THREE(0x6e70a800, 0, n, d)
#define UMAXV_S4(n, d) THREE(0x6eb0a800, 0, n, d)

// NIBBLES is SHRN by 4: it keeps the middle byte of each 16-bit lane of n. Of the result of
// a comparison that leaves four bits for each byte, in 64 bits, which a general register can take.
#define NIBBLES(n, d) THREE(0x0f0c8400, 0, n, d)

#define SPLAT(value, lanes) \
	MOVD $(value), R0; \
	VDUP R0, lanes
