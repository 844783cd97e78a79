// These list the indexes of the values that pass a test. Eight indexes are written for every eight values, and the output
// moves on by those that count. One sum over the lanes gives both: their mask in its low byte, and their number above it.
//
//	R2  the values that are left    R3  indexes    R4  the next one    R5  lists    V0, V1  the lanes that pass
//	V17  what each lane adds to the sum    V18  the first value's index, in every lane    V19  eights

#define START_LIST \
	MOVD  R3, R4; \
	VMOVQ $0x0108010401020101, $0x0180014001200110, V17; \
	VMOVI $0, V18.B16; \
	SPLAT(8, V19.S4)

// LIST goes back to a label while values are left, and then leaves the number of indexes in R4.
#define LIST(label) \
	VUZP1   V1.H8, V0.H8, V0.H8; \
	VAND    V17.B16, V0.B16, V0.B16; \
	VADDV   V0.H8, V0; \
	FMOVS   F0, R6; \
	AND     $255, R6, R7; \
	FMOVD   (R5)(R7<<3), F0; \
	VUXTL   V0.B8, V0.H8; \
	VUADDW2 V0.H8, V18.S4, V1.S4; \
	VUADDW  V0.H4, V18.S4, V0.S4; \
	FSTPQ   (F0, F1), (R4); \
	LSR     $8, R6; \
	ADD     R6<<2, R4; \
	VADD    V19.S4, V18.S4, V18.S4; \
	SUBS    $8, R2; \
	BNE     label; \
	SUB     R3, R4; \
	LSR     $2, R4
