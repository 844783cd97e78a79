package deflate

const (
	minMatch = 3
	maxMatch = 258
	// A shortest match from further back costs more than its bytes.
	farForShortest = 4096
	maxTries       = 128
	hashBits       = 12
)

// A step is a match's length and distance, or a literal byte and 0.
type step struct{ value, distance uint16 }

// A finder chains the places whose next three bytes hash alike. It stores each place plus one.
type finder struct {
	text    []byte
	tries   int
	latest  [1 << hashBits]uint32
	earlier []uint32
}

// parse takes the longest match at each place, unless the next place has a longer one.
func parse(text []byte) []step {
	// Past one window the tries fall with the square of the size, until zstd does as well and takes over.
	kilobytes := max(len(text), WindowBytes) >> 10
	f := &finder{text: text, tries: maxTries * (WindowBytes >> 10) * (WindowBytes >> 10) / (kilobytes * kilobytes), earlier: make([]uint32, len(text))}
	for at := 0; at+minMatch <= len(text); at++ {
		hash := (uint32(text[at]) | uint32(text[at+1])<<8 | uint32(text[at+2])<<16) * 0x9e3779b1 >> (32 - hashBits)
		f.earlier[at], f.latest[hash] = f.latest[hash], uint32(at+1)
	}
	steps := make([]step, 0, len(text))
	for at, here := 0, f.longest(0); at < len(text); {
		if next := f.longest(at + 1); here.distance == 0 || next.value > here.value {
			steps, at, here = append(steps, step{value: uint16(text[at])}), at+1, next
			continue
		}
		steps, at = append(steps, here), at+int(here.value)
		here = f.longest(at)
	}
	return steps
}

func (f *finder) longest(at int) (best step) {
	if at >= len(f.text) {
		return best
	}
	wanted := f.text[at:min(len(f.text), at+maxMatch)]
	for place, tries := int(f.earlier[at]), 0; place > max(at-WindowBytes, 0) && tries < f.tries && int(best.value) < len(wanted); tries++ {
		if found, distance := f.text[place-1:], at-place+1; found[best.value] == wanted[best.value] {
			n := 0
			for n < len(wanted) && found[n] == wanted[n] {
				n++
			}
			if n > int(best.value) && (n > minMatch || n == minMatch && distance <= farForShortest) {
				best = step{uint16(n), uint16(distance)}
			}
		}
		place = int(f.earlier[place-1])
	}
	return best
}
