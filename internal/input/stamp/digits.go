package stamp

import (
	"encoding/binary"

	"github.com/mdz/mdz/internal/input/charset"
)

// These are the timestamps that have no colon, and so count only at the start of a line or a field.

// leading reads epoch time or 20260304T101000 at the start of text, which may be a bracket or a quote.
func leading(text []byte) (s Stamp, end int) {
	at := 0
	if len(text) > len(charset.Mark) && string(text[:len(charset.Mark)]) == charset.Mark {
		at = len(charset.Mark)
	}
	if first := byteAt(text, at); first == '[' || first == '"' {
		at++
	}
	if !startsWithEightDigits(text[at:]) {
		return Stamp{}, 0
	}
	digits := skip(text, at, isDigit) - at
	if digits == len("YYYYMMDD") {
		return compact(text, at)
	}
	// A line may start with any number, so it must be of the years 2001 to 2096, in a unit from seconds to nanoseconds.
	if digits%3 != 1 || digits > 19 || text[at] < '1' || text[at] > '3' {
		return Stamp{}, 0
	}
	s, end = epoch(text, at)
	if !endsWord(text, end) {
		return Stamp{}, 0
	}
	return s, end
}

func startsWithEightDigits(text []byte) bool {
	const ones = 0x0101010101010101
	if len(text) < 8 {
		return false
	}
	// A digit's high half is 3, and stays so when 6 is added.
	word := binary.LittleEndian.Uint64(text)
	return word&(0xf0*ones) == 0x30*ones && (word+6*ones)&(0xf0*ones) == 0x30*ones
}

// compact reads the basic form of ISO 8601.
func compact(text []byte, at int) (s Stamp, end int) {
	digits, end := number(text, at, len("YYYYMMDD"))
	d := newDate(digits/1e4, digits/100%100, digits%100)
	hours, minutes, seconds := twoDigits(text, end+1), twoDigits(text, end+3), twoDigits(text, end+5)
	if !d.start.IsTime() || byteAt(text, end) != 'T' || hours > 23 || minutes > 59 || seconds > leapSecond {
		return Stamp{}, 0
	}
	c := clock{seconds: int32(hours*hour + minutes*minute + seconds)}
	c.nanos, end = optionalFraction(text, end+len("Thhmmss"))
	return complete(&d, c, text, end)
}

// A decimal is a number's digits, and where its point stands among them once the exponent is applied.
type decimal struct {
	whole, fraction []byte
	point           int
}

func decimalAt(text []byte, at int) (d decimal, end int) {
	end = skip(text, at, isDigit)
	d.whole = text[at:end]
	d.point = len(d.whole)
	if byteAt(text, end) == '.' && isDigit(byteAt(text, end+1)) {
		start := end + 1
		end = skip(text, start, isDigit)
		d.fraction = text[start:end]
	}
	if byteAt(text, end)|0x20 == 'e' {
		start := end + 1
		if byteAt(text, start) == '+' {
			start++
		}
		if exponent, after := number(text, start, 2); after > start {
			d.point += exponent
			end = after
		}
	}
	return d, end
}

// digits returns the number that some of the digits make. Zeros follow the last.
func (d *decimal) digits(from, to int) (value int64) {
	for i := from; i < to; i++ {
		value *= 10
		if i < len(d.whole) {
			value += int64(d.whole[i] - '0')
		} else if i-len(d.whole) < len(d.fraction) {
			value += int64(d.fraction[i-len(d.whole)] - '0')
		}
	}
	return value
}

// stamp takes so many digits for the seconds, and the rest for their fraction.
func (d *decimal) stamp(secondDigits int) Stamp {
	return Stamp{d.digits(0, secondDigits), int32(d.digits(secondDigits, secondDigits+nanoDigits)), Zoned}
}

// Epoch seconds have this many digits from 1973 to 5138. Each finer unit has three more, so the size tells the unit.
const (
	leastEpochDigits = 9
	mostEpochDigits  = 11
)

// epoch reads seconds, milliseconds, microseconds or nanoseconds since 1970.
func epoch(text []byte, at int) (s Stamp, end int) {
	d, end := decimalAt(text, at)
	if len(d.whole) == 0 || d.whole[0] == '0' || d.point < leastEpochDigits || d.point > mostEpochDigits+nanoDigits {
		return Stamp{}, 0
	}
	return d.stamp(leastEpochDigits + (d.point-leastEpochDigits)%3), end
}

// epochSeconds is for where the unit is known.
func epochSeconds(text []byte, at int) (s Stamp, end int) {
	d, end := decimalAt(text, at)
	if len(d.whole) == 0 || d.point > mostEpochDigits {
		return Stamp{}, 0
	}
	return d.stamp(d.point), end
}

// dateAlone reads a text that is just 2026-03-04.
func dateAlone(text []byte) Stamp {
	r := rewinder{text, len(text)}
	last := r.small()
	mark := r.peek()
	if mark != '-' && mark != '/' {
		return Stamp{}
	}
	r.at--
	if d := r.numbersBefore(last, mark); r.at == 0 {
		return d.start
	}
	return Stamp{}
}
