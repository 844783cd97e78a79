package stamp

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// zoneAt reads the zone that follows a time of day, as seconds ahead of UTC. It returns at if there is none.
func zoneAt(text []byte, at int) (offset, end int) {
	start := at
	if byteAt(text, at) == ' ' {
		start++
	}
	switch first := byteAt(text, start); {
	case first == '+' || first == '-':
		offset, end = offsetAt(text, start)
		// After a space it could be a number of the message, so it must look like a real zone.
		isShort := end-start == len("+hh")
		if end == start || start > at && (offset%(15*minute) != 0 || isShort && text[start+1] != '0') {
			return 0, at
		}
		return offset, end
	case first|0x20 == 'z' && start == at && endsWord(text, at+1):
		return 0, at + 1
	case first-'A' < 26:
		if offset, end = namedZoneAt(text, start); end > start {
			return offset, end
		}
	}
	return 0, at
}

// offsetAt reads +hh, +hhmm or +hh:mm. It returns at if there is none.
func offsetAt(text []byte, at int) (offset, end int) {
	const mostHours = 23
	sign, hours := byteAt(text, at), twoDigits(text, at+1)
	if sign != '+' && sign != '-' || hours > mostHours {
		return 0, at
	}
	offset = hours * hour
	end = at + len("+hh")
	minutesAt := end
	if byteAt(text, end) == ':' {
		minutesAt++
	}
	if minutes := twoDigits(text, minutesAt); minutes < 60 {
		offset += minutes * minute
		end = minutesAt + 2
	}
	// In 10:00:00-11:00:00 the second half is no zone.
	if isDigit(byteAt(text, end)) || byteAt(text, end) == ':' && twoDigits(text, end+1) < 60 && !isDigit(byteAt(text, end+3)) {
		return 0, at
	}
	if sign == '-' {
		offset = -offset
	}
	return offset, end
}

// namedZoneAt knows the names that mean one thing. CST, IST and BST, for example, each mean several.
func namedZoneAt(text []byte, at int) (offset, end int) {
	const longestName = 4
	end = skip(text[:min(len(text), at+longestName)], at, isLetter)
	if !endsWord(text, end) {
		return 0, at
	}
	switch string(text[at:end]) {
	case "UTC", "GMT":
		return offsetAt(text, end)
	case "Z", "WET":
		return 0, end
	case "CET", "WEST":
		return 1 * hour, end
	case "CEST", "EET":
		return 2 * hour, end
	case "EEST", "MSK":
		return 3 * hour, end
	case "JST", "KST":
		return 9 * hour, end
	case "EDT":
		return -4 * hour, end
	case "EST":
		return -5 * hour, end
	case "MDT":
		return -6 * hour, end
	case "MST", "PDT":
		return -7 * hour, end
	case "PST":
		return -8 * hour, end
	default:
		return 0, at
	}
}

// LocalZone returns the zone that TZ names. The time package takes any that it does not know for UTC, without a word.
func LocalZone() (*time.Location, error) {
	name, isSet := os.LookupEnv("TZ")
	if !isSet {
		return time.Local, nil
	}
	name = strings.TrimPrefix(name, ":")
	if filepath.IsAbs(name) {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, fmt.Errorf("TZ: %w", err)
		}
		return time.LoadLocationFromTZData(name, data)
	}
	if zone, err := time.LoadLocation(name); err == nil {
		return zone, nil
	}
	if zone := zoneOfRule(name); zone != nil {
		return zone, nil
	}
	return nil, fmt.Errorf("TZ names a time zone that this system does not know: %q", name)
}

// zoneOfRule reads a POSIX rule such as EST5EDT,M3.2.0,M11.1.0, or returns nil. The time package
// reads those only at the end of a zone file (RFC 8536), so this makes one that has nothing else.
func zoneOfRule(rule string) *time.Location {
	const unruled = "?"
	part := append([]byte("TZif2"), make([]byte, 15+4*4)...) // reserved, and four counts of 0
	part = binary.BigEndian.AppendUint32(part, 1)            // one type of local time
	part = binary.BigEndian.AppendUint32(part, uint32(len(unruled)+1))
	part = append(part, "\x00\x00\x00\x00\x00\x00"+unruled+"\x00"...)
	zone, err := time.LoadLocationFromTZData(rule, append(bytes.Repeat(part, 2), "\n"+rule+"\n"...))
	if err != nil {
		return nil
	}
	if name, _ := time.Unix(0, 0).In(zone).Zone(); name == unruled {
		return nil
	}
	return zone
}
