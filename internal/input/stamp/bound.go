package stamp

import (
	"errors"
	"time"
)

// A Bound is one end of a window. The zero Bound leaves that end open.
type Bound struct {
	at    Stamp // Local or Zoned
	isAge bool
}

var errBound = errors.New("want a date such as 2026-03-04, a time such as '2026-03-04 10:10' or 2026-03-04T10:10:00Z, " +
	"@ and epoch seconds, or an age such as 90m, 2h or 7d")

// ParseBound reads a date, a date and a time, @ and epoch seconds, or an age. An empty text is no bound.
func ParseBound(text string, now time.Time) (Bound, error) {
	written := []byte(text)
	if len(written) == 0 {
		return Bound{}, nil
	}
	if written[0] == '@' {
		if s, end := epochSeconds(written, 1); end == len(written) {
			return Bound{at: s}, nil
		}
		return Bound{}, errBound
	}
	if age, ok := parseAge(written); ok {
		return Bound{at: instant(now.Add(-age)), isAge: true}, nil
	}
	if s := dateAlone(written); s.IsTime() {
		return Bound{at: s}, nil
	}
	// A bare number would leave the unit in doubt.
	s, end := new(Reader).first(written)
	_, numberEnd := decimalAt(written, 0)
	if end != len(written) || numberEnd == end || s.Kind != Local && s.Kind != Zoned {
		return Bound{}, errBound
	}
	return Bound{at: s}, nil
}

func instant(t time.Time) Stamp { return Stamp{t.Unix(), int32(t.Nanosecond()), Zoned} }

// parseAge reads numbers with units, as in 1h30m.
func parseAge(text []byte) (age time.Duration, ok bool) {
	const mostSeconds = 200 * 365 * day // A Duration holds not much more.
	var seconds float64
	for at := 0; at < len(text); at++ {
		whole, end := number(text, at, nanoDigits)
		if end == at {
			return 0, false
		}
		var nanos int32
		nanos, at = optionalFraction(text, end)
		unit := secondsIn(byteAt(text, at))
		seconds += (float64(whole) + float64(nanos)/1e9) * unit
		if unit == 0 || seconds > mostSeconds {
			return 0, false
		}
	}
	return time.Duration(seconds * float64(time.Second)), true
}

func secondsIn(unit byte) float64 {
	switch unit {
	case 's':
		return 1
	case 'm':
		return minute
	case 'h':
		return hour
	case 'd':
		return day
	case 'w':
		return 7 * day
	default:
		return 0
	}
}
