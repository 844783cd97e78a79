package stamp

import (
	"bytes"

	"github.com/mdz/mdz/internal/input/jsonline"
)

// Rules say where a line's time is, and how it is written. The zero Rules know the common logs.
type Rules struct {
	// Field, if set, is the only place to look.
	Field jsonline.Path
	// Format, if set, is the only way of writing.
	Format *Format
}

// AreUsual reports whether these are the rules by which a file's record of times is made.
func (r Rules) AreUsual() bool { return r.Field == nil && r.Format == nil }

// A Reader is one goroutine's means to find times. It remembers what the last line started with,
// which changes only its speed. The zero Reader is ready.
type Reader struct {
	Rules Rules

	// The last date that was read depends on dateText alone, and if dateIsFirst, on nothing being before that.
	date        date
	dateText    []byte
	dateIsFirst bool

	json jsonline.Scanner
	// lead is the last JSON line up to the value that held its time.
	lead []byte
}

// Read returns the time of a line, or why it has none. The line has no end.
func (r *Reader) Read(line []byte) Stamp {
	if first := byteAt(line, 0); first == '{' || first <= ' ' || first > '~' {
		if s := r.inObject(line); s.Kind != None {
			return s
		}
	}
	if r.Rules.Field != nil {
		return Stamp{}
	}
	return r.inText(line)
}

// inText finds the first timestamp. All but a few have a time of day, so it goes from colon to
// colon, and reads the date backwards from the first that is in one.
func (r *Reader) inText(text []byte) Stamp {
	if r.Rules.Format != nil {
		return r.Rules.Format.find(text)
	}
	s, _ := r.first(text)
	return s
}

// first also returns where the timestamp ends.
func (r *Reader) first(text []byte) (s Stamp, end int) {
	if s, end = leading(text); s.IsTime() {
		return s, end
	}
	isFirstClock := true
	for colon := 1; colon < len(text); colon++ {
		distance := bytes.IndexByte(text[colon:], ':')
		if distance < 0 {
			break
		}
		colon += distance
		c, start, end := clockAround(text, colon)
		if start < 0 {
			continue
		}
		d := r.dateBefore(text[:start])
		switch {
		case d.start.Kind == None || !c.hasSeconds && !d.isNumeric:
			if isFirstClock && c.hasSeconds && opensLine(text[:start]) {
				s.Kind = Dateless
			}
			isFirstClock = false
		case d.start.Kind == Ambiguous:
			return d.start, end
		default:
			return complete(d, c, text, end)
		}
	}
	return s, 0
}

// opensLine reports whether a time of day after this text would be the line's own. Further on it may be any duration.
func opensLine(before []byte) bool {
	return !isBlank(byteAt(before, 0)) && bytes.Count(before, []byte{' '}) <= 1
}

func (r *Reader) dateBefore(text []byte) *date {
	isSame := len(r.dateText) > 0 && bytes.HasSuffix(text, r.dateText) && (!r.dateIsFirst || len(text) == len(r.dateText))
	if !isSame {
		var from int
		r.date, from = dateBefore(text)
		r.dateIsFirst = from < 0
		r.dateText = append(r.dateText[:0], text[max(from, 0):]...)
	}
	return &r.date
}

// inObject reads the first member that is named for a time and holds one. What follows it may be cut off or invalid.
func (r *Reader) inObject(line []byte) Stamp {
	if len(r.lead) > 0 && bytes.HasPrefix(line, r.lead) {
		value, ok := jsonline.PlainValue(line[len(r.lead):])
		if ok && (value[0] == '"' || r.Rules.Format == nil && isPlainNumber(value)) {
			if s := r.inValue(value); s.Kind != None {
				return s
			}
		}
	}
	if !r.json.Start(line) {
		return Stamp{}
	}
	return r.inMembers(line, r.Rules.Field)
}

// isPlainNumber reports whether JSON would read all of a value as one number.
func isPlainNumber(value []byte) bool {
	d, end := decimalAt(value, 0)
	return end == len(value) && len(d.whole) > 0 && value[0] != '0'
}

// A longer lead is unlikely to come again.
const maxLeadBytes = 128

func (r *Reader) inMembers(line []byte, path jsonline.Path) Stamp {
	for name := range r.json.Members() {
		var s Stamp
		switch {
		case len(path) == 0 && !namesTime(name) || len(path) > 0 && string(name) != path[0]:
			r.json.Value()
		case len(path) <= 1:
			value := r.json.Value()
			if value == nil {
				return Stamp{}
			}
			s = r.inValue(value)
			if lead := len(line) - len(r.json.Rest()) - len(value); s.Kind != None && lead <= maxLeadBytes {
				r.lead = append(r.lead[:0], line[:lead]...)
			}
		case r.json.Next() == '{':
			s = r.inMembers(line, path[1:])
		default:
			r.json.Value()
		}
		if s.Kind != None {
			return s
		}
	}
	return Stamp{}
}

func namesTime(name []byte) bool {
	switch string(name) {
	case "time", "timestamp", "@timestamp", "ts":
		return true
	default:
		return false
	}
}

// inValue takes a value as JSON writes it.
func (r *Reader) inValue(value []byte) Stamp {
	switch {
	case value[0] == '"':
		value = r.json.Decode(value)
	case !isDigit(value[0]):
		return Stamp{}
	}
	s := r.inText(value)
	switch {
	case s.Kind == Dateless && r.Rules.Field == nil:
		return Stamp{} // It may be a duration, and another member the time.
	case s.Kind != None || r.Rules.Format != nil:
		return s
	}
	if s, end := epoch(value, 0); end == len(value) {
		return s
	}
	return dateAlone(value)
}
