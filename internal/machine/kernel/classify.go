package kernel

// eachByte times a byte repeats it eight times.
const eachByte = 0x0101010101010101

// Classify sets one bit a byte of text, whose length is a multiple of 64, in
// each mask: word for ASCII letters, digits and underscore, space for ' ', and
// high for bytes above ASCII.
func Classify(text []byte, word, space, high []uint64) {
	n := len(text) / 64
	classify(text, word[:n], space[:n], high[:n])
}

func classifyPortable(text []byte, word, space, high []uint64) {
	for i := range word {
		var w, s, h uint64
		for at := 0; at < 64; at += 8 {
			x := load64(text, i*64+at)
			ascii := x & (0x7f * eachByte)
			letter := between(ascii|0x20*eachByte, 'a', 'z') | between(ascii, '0', '9') | between(ascii, '_', '_')
			w |= topBits(letter&^x) << at
			s |= topBits(between(ascii, ' ', ' ')&^x) << at
			h |= topBits(x) << at
		}
		word[i], space[i], high[i] = w, s, h
	}
}

// ClassifyParts is like Classify, for the ASCII digits, capitals and underscores at which words may be cut.
func ClassifyParts(text []byte, digit, upper, underscore []uint64) {
	n := len(text) / 64
	classifyParts(text, digit[:n], upper[:n], underscore[:n])
}

func classifyPartsPortable(text []byte, digit, upper, underscore []uint64) {
	for i := range digit {
		digit[i], upper[i], underscore[i] = 0, 0, 0
		for at := 0; at < 64; at += 8 {
			x := load64(text, i*64+at)
			ascii := x & (0x7f * eachByte)
			digit[i] |= topBits(between(ascii, '0', '9')&^x) << at
			upper[i] |= topBits(between(ascii, 'A', 'Z')&^x) << at
			underscore[i] |= topBits(between(ascii, '_', '_')&^x) << at
		}
	}
}

// between sets the top bit of each 7-bit byte of x that is from low to high.
func between(x, low, high uint64) uint64 {
	return (x + (0x80-low)*eachByte) &^ (x + (0x7f-high)*eachByte)
}

// topBits gathers the top bit of each byte.
func topBits(x uint64) uint64 {
	return (x & 0x8080808080808080) * 0x0002040810204081 >> 56
}
