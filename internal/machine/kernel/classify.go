package kernel

// Classify sets one bit a byte of text, whose length is a multiple of 64, in
// each mask: word for ASCII letters, digits and underscore, space for ' ', and
// high for bytes above ASCII.
func Classify(text []byte, word, space, high []uint64) {
	n := len(text) / 64
	if active >= avx2 && n > 0 {
		classifyAVX2(text, word[:n], space[:n], high[:n])
		return
	}
	classifyPortable(text, word[:n], space[:n], high[:n])
}

func classifyPortable(text []byte, word, space, high []uint64) {
	const ones = 0x0101010101010101
	for i := range word {
		var w, s, h uint64
		for at := 0; at < 64; at += 8 {
			x := load64(text, i*64+at)
			ascii := x & (0x7f * ones)
			letter := between(ascii|0x20*ones, 'a', 'z') | between(ascii, '0', '9') | between(ascii, '_', '_')
			w |= topBits(letter&^x) << at
			s |= topBits(between(ascii, ' ', ' ')&^x) << at
			h |= topBits(x) << at
		}
		word[i], space[i], high[i] = w, s, h
	}
}

// between sets the top bit of each 7-bit byte of x that is from low to high.
func between(x, low, high uint64) uint64 {
	const ones = 0x0101010101010101
	return (x + (0x80-low)*ones) &^ (x + (0x7f-high)*ones)
}

// topBits gathers the top bit of each byte.
func topBits(x uint64) uint64 {
	return (x & 0x8080808080808080) * 0x0002040810204081 >> 56
}
