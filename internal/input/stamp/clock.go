package stamp

// A clock is a time of day.
type clock struct {
	seconds    int32
	nanos      int32
	hasSeconds bool
}

// clockAround reads the H:MM or H:MM:SS whose first colon is at an offset. Start is -1 if there is none.
func clockAround(text []byte, colon int) (c clock, start, end int) {
	start = colon - 1
	if !isDigit(text[start]) {
		return clock{}, -1, 0
	}
	hours := int(text[start] - '0')
	if tens := byteAt(text, start-1); isDigit(tens) {
		hours += 10 * int(tens-'0')
		start--
	}
	minutes := twoDigits(text, colon+1)
	if hours > 23 || minutes > 59 || isDigit(byteAt(text, start-1)) {
		return clock{}, -1, 0
	}
	c.seconds = int32(hours*hour + minutes*minute)
	end = colon + len(":MM")
	if byteAt(text, end) == ':' && isDigit(byteAt(text, end+1)) {
		seconds, after := twoDigits(text, end+1), end+len(":SS")
		if seconds > 99 {
			seconds, after = int(text[end+1]-'0'), end+len(":S")
		}
		if seconds > leapSecond {
			return clock{}, -1, 0
		}
		c.seconds += int32(seconds)
		c.hasSeconds = true
		c.nanos, end = optionalFraction(text, after)
	}
	if isDigit(byteAt(text, end)) {
		return clock{}, -1, 0
	}
	return c, start, end
}

// A leap second counts as the first of the next minute.
const leapSecond = 60

// complete joins a date and a time of day with what may follow them at an offset: AM or PM, a zone and a year.
func complete(d *date, c clock, text []byte, at int) (s Stamp, end int) {
	if isAfternoon, after := halfOfDay(text, at); after > at && c.seconds < 13*hour {
		c.seconds %= 12 * hour
		if isAfternoon {
			c.seconds += 12 * hour
		}
		at = after
	}
	offset, end := zoneAt(text, at)
	hasZone := end > at
	s = d.start
	if s.Kind == Yearless {
		if year, after := yearAt(text, end); after > end {
			s = midnight(year, d.month, d.day)
			if !s.IsTime() {
				return Stamp{}, 0
			}
			if !hasZone { // JavaScript and git write the zone last.
				offset, end = zoneAt(text, after)
				hasZone = end > after
			}
			end = max(end, after)
		}
	}
	s.Seconds += int64(c.seconds)
	s.Nanos = c.nanos
	if hasZone {
		s = s.inZone(offset)
	}
	return s, end
}

// halfOfDay returns at if neither AM nor PM is there.
func halfOfDay(text []byte, at int) (isAfternoon bool, end int) {
	start := at
	if byteAt(text, at) == ' ' {
		start++
	}
	if byteAt(text, start+1) != 'M' || text[start] != 'A' && text[start] != 'P' || !endsWord(text, start+2) {
		return false, at
	}
	return text[start] == 'P', start + 2
}

// yearAt reads the year that ends a ctime, and returns at if there is none. The name of an unknown zone may come first.
func yearAt(text []byte, at int) (year, end int) {
	if byteAt(text, at) != ' ' {
		return 0, at
	}
	start := at + 1
	const longestZone = 5
	isCapital := func(b byte) bool { return b-'A' < 26 }
	if after := skip(text, start, isCapital); after > start && after-start <= longestZone && byteAt(text, after) == ' ' {
		start = after + 1
	}
	year, end = number(text, start, 4)
	// A host's name or address may start with digits too.
	next := byteAt(text, end)
	if year < 1970 || year > 2099 || !endsWord(text, end) || (next == '.' || next == '-') && !endsWord(text, end+1) {
		return 0, at
	}
	return year, end
}
