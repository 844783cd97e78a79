package repair

import (
	"errors"
	"math"

	"github.com/mdz/mdz/internal/container"
)

var errSniffed = errors.New("enough of the text has been seen")

// sniff returns the start of a plan's text, and whether that text is a tar file. If its
// start is damaged, a later header decides, which the text is then unpacked to find.
func sniff(c *cursor, p *plan) (opening []byte, isTar bool) {
	if len(p.segments) == 0 || p.flawless && p.zeros == 0 {
		return nil, false
	}
	first := p.segments[0]
	s := &sniffer{onlyFirst: first.missingBefore == 0 && first.stretches[0].condition != damaged}
	unpack(c, p, &output{w: s, maxText: math.MaxInt64, isTar: true})
	return s.block, container.IsTarHeader(s.block)
}

// A sniffer takes text up to the first tar header that is at its place.
type sniffer struct {
	onlyFirst bool
	block     []byte
}

func (s *sniffer) Write(text []byte) (int, error) {
	for rest := text; len(rest) > 0; {
		n := min(len(rest), container.TarBlockBytes-len(s.block))
		s.block = append(s.block, rest[:n]...)
		rest = rest[n:]
		if len(s.block) < container.TarBlockBytes {
			break
		}
		if s.onlyFirst || container.IsTarHeader(s.block) {
			return 0, errSniffed
		}
		s.block = s.block[:0]
	}
	return len(text), nil
}

// fillPerByte bounds the zeros that stand in for lost text, by the size of the file. Lost sizes are only
// claims, and real text that is more than a segment hardly packs better than this.
const fillPerByte = 4096

var zeros [64 << 10]byte

// replace writes what was salvaged of so many original bytes, and has more text after it. In a tar file that
// is cut or filled with zeros to the original size, since tar finds a header only at a multiple of its block.
func (o *output) replace(salvaged []byte, originalBytes int64) Gap {
	if !o.isTar || originalBytes == Unknown {
		return o.write(salvaged, originalBytes)
	}
	place := o.write(salvaged[:min(int64(len(salvaged)), originalBytes)], originalBytes)
	fill := originalBytes - place.Length
	if fill > o.fillAllowance {
		fill %= container.TarBlockBytes
	}
	o.fillAllowance = max(0, o.fillAllowance-fill)
	for ; fill > 0 && o.err == nil; fill -= int64(len(zeros)) {
		filled := o.write(zeros[:min(fill, int64(len(zeros)))], 0)
		place.Length += filled.Length
		place.LastLine = filled.LastLine
	}
	return place
}
