// Package stamp finds the time of a line of a log, and tells whether it is in a window.
//
// A Reader gives a line's first timestamp as it is written, knowing neither the local zone nor the year.
// So what it finds can be recorded in a file (record.go), and still means what a later query takes it to mean.
// A Window does the rest once, by turning its bounds into ranges for each way of writing a time.
package stamp

import "time"

// A Kind says how much a timestamp tells.
type Kind uint8

// The kinds. The numbers are stored in files.
const (
	None Kind = iota
	// Dateless is a time of day with no date that can be read.
	Dateless
	// Ambiguous has a date in which the day or the month may be first.
	Ambiguous
	// Local has no zone, and counts from 1970 as if the clock were in UTC.
	Local
	// Zoned counts from 1970 in UTC.
	Zoned
	// Yearless and YearlessZoned are those two without a year. They count from
	// the first of March, so that a leap day comes last and moves no other day.
	Yearless
	YearlessZoned
	kinds
)

// A Stamp is a time as a line gives it.
type Stamp struct {
	Seconds int64
	Nanos   int32
	Kind    Kind
}

// IsTime reports whether the stamp can be placed in a window.
func (s Stamp) IsTime() bool { return s.Kind >= Local }

// before does not look at the kinds.
func (s Stamp) before(other Stamp) bool {
	return s.Seconds < other.Seconds || s.Seconds == other.Seconds && s.Nanos < other.Nanos
}

func (s Stamp) plus(seconds int64) Stamp {
	s.Seconds += seconds
	return s
}

// inZone takes a stamp without a zone, and the seconds by which its clock is ahead of UTC.
func (s Stamp) inZone(offset int) Stamp {
	s.Kind += Zoned - Local
	return s.plus(-int64(offset))
}

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour

	nanoDigits = 9
	// noYear stands in for a year that is not written.
	noYear = -1
)

// midnight returns the start of a date, or no time if the calendar has no such day.
func midnight(year, month, dayOfMonth int) Stamp {
	if year == noYear {
		const leapYear = 2000
		year = leapYear - 1
		if month < int(time.March) {
			year = leapYear
		}
		if s := midnight(year, month, dayOfMonth); s.IsTime() {
			return Stamp{Seconds: s.Seconds - firstOfMarch(leapYear-1), Kind: Yearless}
		}
		return Stamp{}
	}
	t := time.Date(year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
	const daysInEveryMonth = 28
	if month < 1 || month > 12 || dayOfMonth < 1 || dayOfMonth > daysInEveryMonth && t.Day() != dayOfMonth {
		return Stamp{}
	}
	return Stamp{Seconds: t.Unix(), Kind: Local}
}

func firstOfMarch(year int) int64 { return time.Date(year, time.March, 1, 0, 0, 0, 0, time.UTC).Unix() }
