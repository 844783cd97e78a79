package kernel

import "sync"

// Classify sets one bit a byte of text, whose length is a multiple of 64, in
// each mask: word for ASCII letters, digits and underscore, space for ' ', and
// high for bytes above ASCII.
func Classify(text []byte, word, space, high []uint64) {
	n := len(text) / 64
	classify(text, word[:n], space[:n], high[:n])
}

func classifyPortable(text []byte, word, space, high []uint64) {
	wordClasses().mark(text, word, space, high)
}

var wordClasses = sync.OnceValue(func() *classes { return newClasses("azAZ09__", "  ", "\x80\xff") })

// ClassifyParts is like Classify, for the ASCII digits, capitals and underscores at which words may be cut.
func ClassifyParts(text []byte, digit, upper, underscore []uint64) {
	n := len(text) / 64
	classifyParts(text, digit[:n], upper[:n], underscore[:n])
}

func classifyPartsPortable(text []byte, digit, upper, underscore []uint64) {
	partClasses().mark(text, digit, upper, underscore)
}

var partClasses = sync.OnceValue(func() *classes { return newClasses("09", "AZ", "__") })

// classes has for each byte one bit for each of three classes. They are sixteen
// bits apart, so that a sum of shifted entries holds three masks of sixteen bytes.
type classes [256]uint64

// newClasses takes for each class the first and last bytes of its ranges.
func newClasses(ranges ...string) *classes {
	var c classes
	for class, rest := range ranges {
		for ; rest != ""; rest = rest[2:] {
			for b := int(rest[0]); b <= int(rest[1]); b++ {
				c[b] |= 1 << (16 * class)
			}
		}
	}
	return &c
}

func (c *classes) mark(text []byte, first, second, third []uint64) {
	for i := range first {
		var a, b, d uint64
		for at := 48; at >= 0; at -= 16 {
			t := sixteen(text, 64*i+at)
			masks := c.ofFour(t[0:]) + c.ofFour(t[4:])<<4 + c.ofFour(t[8:])<<8 + c.ofFour(t[12:])<<12
			a = a<<16 | masks&0xffff
			b = b<<16 | masks>>16&0xffff
			d = d<<16 | masks>>32
		}
		first[i], second[i], third[i] = a, b, d
	}
}

func (c *classes) ofFour(text []byte) uint64 {
	return c[text[0]] + 2*(c[text[1]]+2*(c[text[2]]+2*c[text[3]]))
}
