package stamp

import (
	"strings"
	"time"
)

// parts is what the steps have read so far.
type parts struct {
	year, month, day, dayOfYear int
	hours, minutes, seconds     int
	nanos                       int32
	isAfternoon, hasHalf        bool
	offset                      int
	hasZone                     bool
	epoch                       Stamp
}

func (f *Format) readAt(text []byte, at int) Stamp {
	p := parts{year: noYear}
	for i, s := range f.steps {
		var next step
		if i+1 < len(f.steps) {
			next = f.steps[i+1]
		}
		end := p.read(s, text, at)
		if end <= at {
			return Stamp{}
		}
		at = end
		// Fractions come and go, so seconds take one that the format does not mention.
		if (s.directive == 'S' || s.directive == 's') && next.literal != '.' && next.literal != ',' && next.directive != 'f' {
			p.nanos, at = optionalFraction(text, at)
		}
	}
	return p.stamp()
}

// read takes one step. It fails by returning no more than at.
func (p *parts) read(s step, text []byte, at int) (end int) {
	// small reads a number whose leading zeros may be missing, or one of them a space.
	small := func(value *int, digits, most int) int {
		start := at
		if byteAt(text, at) == ' ' {
			start++
			digits--
		}
		if *value, end = number(text, start, digits); end == start || *value > most {
			return at
		}
		return end
	}
	switch s.directive {
	case 'Y':
		if p.year, end = number(text, at, 4); end-at < 4 {
			return at
		}
	case 'y':
		const first = 1969 // as POSIX has it
		if p.year, end = number(text, at, 2); end-at < 2 {
			return at
		}
		p.year = first + (p.year+100-first%100)%100
	case 'm':
		return small(&p.month, 2, 12)
	case 'd':
		return small(&p.day, 2, 31)
	case 'j':
		return small(&p.dayOfYear, 3, 366)
	case 'H':
		return small(&p.hours, 2, 23)
	case 'I':
		return small(&p.hours, 2, 12)
	case 'M':
		return small(&p.minutes, 2, 59)
	case 'S':
		return small(&p.seconds, 2, leapSecond)
	case 'f':
		p.nanos, end = fraction(text, at)
	case 's':
		p.epoch, end = epochSeconds(text[:skip(text, at, isDigit)], at)
	case 'z', 'Z':
		return p.readZone(s.directive, text, at)
	case 'a', 'b', 'p':
		return p.readName(s.directive, text, at)
	default:
		if isBlank(s.literal) {
			return skip(text, at, isBlank)
		}
		if at < len(text) && text[at] == s.literal {
			return at + 1
		}
	}
	return end
}

// A name has no more letters than this.
const longestWord = len("Wednesday")

func wordAt(text []byte, at int) []byte {
	return text[at:skip(text[:min(len(text), at+longestWord)], at, isLetter)]
}

func (p *parts) readZone(directive byte, text []byte, at int) (end int) {
	if p.offset, end = offsetAt(text, at); end == at {
		p.offset, end = namedZoneAt(text, at)
	}
	p.hasZone = end > at
	if !p.hasZone && directive == 'Z' {
		return at + len(wordAt(text, at)) // It is taken for the local zone's name.
	}
	return end
}

func (p *parts) readName(directive byte, text []byte, at int) (end int) {
	word := wordAt(text, at)
	isKnown := false
	switch directive {
	case 'b':
		p.month = monthNamed(word)
		isKnown = p.month > 0
	case 'a':
		for weekday := time.Sunday; weekday <= time.Saturday; weekday++ {
			isKnown = isKnown || isName(word, weekday.String())
		}
	default:
		p.isAfternoon = strings.EqualFold(string(word), "PM")
		p.hasHalf = p.isAfternoon || strings.EqualFold(string(word), "AM")
		isKnown = p.hasHalf
	}
	if !isKnown {
		return at
	}
	return at + len(word)
}

func (p *parts) stamp() Stamp {
	s := p.epoch
	if s.IsTime() {
		s.Nanos = p.nanos
		return s
	}
	if p.dayOfYear > 0 && p.year != noYear {
		s = midnight(p.year, 1, 1).plus(int64(p.dayOfYear-1) * day)
	} else if s = midnight(p.year, p.month, p.day); !s.IsTime() {
		return s
	}
	if p.hasHalf {
		p.hours %= 12
	}
	if p.isAfternoon {
		p.hours += 12
	}
	s = s.plus(int64(p.hours*hour + p.minutes*minute + p.seconds))
	s.Nanos = p.nanos
	if p.hasZone {
		return s.inZone(p.offset)
	}
	return s
}
