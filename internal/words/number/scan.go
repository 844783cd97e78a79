package number

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/token"
)

// A sighting is a number in the text.
type sighting struct {
	start, end uint32
	// firstDigits counts the digits before any punctuation, and padded says that the first is a needless zero.
	firstDigits uint8
	padded      bool
	flags       byte
	// bases has a bit for each base in which the number is written as it stands.
	bases uint8
	// shape is the picture with one place for all the first digits: three bits a byte, below a one.
	shape uint64
	value uint64
}

const (
	shapeBits = 3
	// hexShape, above every picture, keeps hexadecimal numbers apart from the others.
	hexShape = 1 << 50
	// maxHexDigits keeps a difference within valueBits.
	maxHexDigits = 12
)

func (s *sighting) addToShape(b byte) { s.shape = s.shape<<shapeBits | uint64(pictureIndexes[b]) }

// look returns what all the numbers of a field have in common.
func (s *sighting) look() uint64 { return s.shape<<8 | uint64(s.flags) }

func isDigit(b byte) bool { return b-'0' < 10 }

// A scanner finds the numbers of a text.
type scanner struct {
	survey token.Survey
	// digit and hash are where the next of each starts, or -1, which sorts last as an unsigned number.
	digit, hash int
}

func newScanner(survey token.Survey) scanner {
	return scanner{survey, survey.Digits.Next(0), survey.Hashes.Next(0)}
}

// skipTo passes over the numbers before an offset.
func (sc *scanner) skipTo(at int) {
	sc.digit = sc.survey.Digits.Next(at)
	if uint(sc.hash) < uint(at) {
		sc.hash = sc.survey.Hashes.Next(at)
	}
}

// next returns as many more numbers as there is room for.
func (sc *scanner) next(room []sighting) []sighting {
	n := 0
	for n < len(room) && sc.read(&room[n]) {
		n++
	}
	return room[:n]
}

// read fills in the next number, if there is one. Returning it would copy fields that were just written, which stalls the processor.
func (sc *scanner) read(s *sighting) bool {
	survey := &sc.survey
	text := survey.Text[:len(survey.Text)+maxBytes+2] // Zeros follow the text.
	for sc.digit >= 0 || sc.hash >= 0 {
		var ok bool
		if uint(sc.hash) < uint(sc.digit) {
			ok = s.readHex(text, sc.hash)
			sc.hash = survey.Hashes.Next(sc.hash + 1)
		} else {
			ok = s.readDecimal(text, sc.digit, survey.Digits)
			sc.digit = survey.Digits.Next(int(s.end))
		}
		if !survey.Word.Has(int(s.start) - 1) {
			s.flags |= kernel.StartsSpaced
		}
		if !survey.Word.Has(int(s.end)) {
			s.flags |= kernel.EndsSpaced
		}
		// If a hexadecimal number could adjoin letters, a search for any word with an a or an e would have to reckon with that.
		if ok && (s.shape < hexShape || s.flags == token.Spaced) {
			return true
		}
	}
	return false
}

func (s *sighting) endFirstDigits(text []byte, from, to int) {
	s.firstDigits = uint8(to - from)
	s.padded = to-from > 1 && text[from] == '0'
	s.shape <<= shapeBits
	s.end = uint32(to)
}

// readDigits appends the digits at from to a value, and returns where they end, in a number that has an earlier or the same
// start. If it would be too long, as a full double or a time in nanoseconds is, its last digits are left to be a number of their own.
func readDigits(text []byte, start, from int, value uint64) (end int, _ uint64) {
	const lastDigits = 10
	longer := value
	for end = from; isDigit(text[end]); end++ {
		longer = longer*10 + uint64(text[end]-'0')
	}
	if size := end - start; size > maxBytes && size <= maxBytes+lastDigits && end-from > lastDigits {
		end -= lastDigits
		longer = value
		for _, digit := range text[from:end] {
			longer = longer*10 + uint64(digit-'0')
		}
	}
	return end, longer
}

func (s *sighting) readDecimal(text []byte, start int, digits token.Mask) (ok bool) {
	at, value := readDigits(text, start, start, 0)
	*s = sighting{start: uint32(start), bases: 1 << decimal, shape: 1, value: value}
	s.endFirstDigits(text, start, at)
	if at-start > maxBytes {
		return false
	}
	// The parts of an address or a version stay apart.
	if (text[at] == '.' || text[at] == ':') && (start == 0 || text[start-1] != '.') {
		s.extend(text, digits)
		s.dropZeros(text)
	}
	return true
}

// extend takes in a fraction or the rest of a time, so that 59.9 and 60.1 are near each other.
func (s *sighting) extend(text []byte, digits token.Mask) {
	for colons := 0; ; colons++ {
		mark, from := text[s.end], int(s.end)+1
		mayFollow := mark == ':' || mark == '.' || mark == ',' && colons == 2
		if !mayFollow || !digits.Has(from) {
			return
		}
		end, value := readDigits(text, int(s.start), from, s.value)
		var fits bool
		switch mark {
		case ':':
			fits = end-from == 2
		case ',':
			fits = end-from == 3
		default:
			fits = text[end] != '.' || !isDigit(text[end+1])
		}
		if !fits || end-int(s.start) > maxBytes {
			return
		}
		s.addToShape(mark)
		s.shape <<= shapeBits * uint(end-from)
		s.end, s.value = uint32(end), value
		if mark != ':' {
			return
		}
	}
}

// dropZeros moves the last three digits of a long fraction from the value to the picture, if they are zeros.
// They mostly are where a number was written with more digits than it was measured with.
func (s *sighting) dropZeros(text []byte) {
	const zeros, shortestFraction = "000", 5
	// The place of a digit is 0 in a shape.
	isLong := bits.TrailingZeros64(s.shape) >= shapeBits*shortestFraction
	if !isLong || string(text[int(s.end)-len(zeros):s.end]) != zeros {
		return
	}
	s.value /= 1000
	s.shape >>= shapeBits * len(zeros)
	for i := range zeros {
		s.addToShape(zeros[i])
	}
}

func (s *sighting) readHex(text []byte, start int) (ok bool) {
	*s = sighting{start: uint32(start), bases: 1<<smallHex | 1<<capitalHex, shape: 1}
	from := start
	if text[from] == '0' && text[from+1] == 'x' {
		s.addToShape('0')
		s.addToShape('x')
		from += 2
	}
	at := from
	for ; at-from <= maxHexDigits; at++ {
		digit := hexDigitsByByte[text[at]]
		if digit.bases == 0 {
			break
		}
		s.bases &= digit.bases
		s.value = s.value<<4 | uint64(digit.value)
	}
	s.endFirstDigits(text, from, at)
	for ; (text[s.end] == 'L' || text[s.end] == 'U') && s.end-s.start <= maxBytes; s.end++ {
		s.addToShape(text[s.end])
	}
	s.shape |= hexShape
	return at > from && at-from <= maxHexDigits && s.end-s.start <= maxBytes && s.bases != 0
}

var hexDigitsByByte = func() (digits [256]struct{ value, bases uint8 }) {
	for _, b := range [...]base{smallHex, capitalHex} {
		for value, digit := range b.digits() {
			digits[digit].value = uint8(value)
			digits[digit].bases |= 1 << b
		}
	}
	return digits
}()

// A form is what a number must look like for a field to write it as it stands.
type form struct {
	shape uint64
	// width is that to which the first digits are padded.
	width uint8
	base  base
	flags byte
}

func (f *form) fits(s *sighting) bool {
	wideEnough := s.firstDigits == f.width || s.firstDigits > f.width && !s.padded
	return wideEnough && s.shape == f.shape && s.flags == f.flags && s.bases>>f.base&1 != 0
}

func (f *form) picture() string {
	shape := f.shape &^ hexShape
	var picture []byte
	for shift := bits.Len64(shape) - 1 - shapeBits; shift >= 0; shift -= shapeBits {
		picture = append(picture, pictureBytes[shape>>shift%(1<<shapeBits)])
	}
	place := string(digitPlace)
	return strings.Replace(string(picture), place, strings.Repeat(place, int(f.width)), 1)
}

// commonForm returns the form that most of the numbers have. They are of one place, and so of one shape.
func commonForm(numbers []*sighting) form {
	var padded [maxBytes + 1]int
	var bases [capitalHex + 1]int
	for _, s := range numbers {
		if s.padded {
			padded[s.firstDigits]++
		}
		for b := range bases {
			bases[b] += int(s.bases >> b & 1)
		}
	}
	commonest := func(counts []int) int { return slices.Index(counts, slices.Max(counts)) }
	return form{numbers[0].shape, uint8(max(1, commonest(padded[:]))), base(commonest(bases[:])), numbers[0].flags}
}
