package svg

import "strings"

// Starts reports whether a file that begins with start is an SVG image: whether its first element is <svg>.
func Starts(start string) bool {
	start = strings.TrimPrefix(start, "\ufeff")
	for {
		start = strings.TrimLeft(start, " \t\r\n")
		var end string
		switch {
		case strings.HasPrefix(start, "<?"):
			end = "?>"
		case strings.HasPrefix(start, "<!--"):
			end = "-->"
		case strings.HasPrefix(start, "<!DOCTYPE svg"):
			return true
		default:
			rest, found := strings.CutPrefix(start, "<svg")
			return found && strings.IndexAny(rest, " \t\r\n>/") == 0
		}
		_, start, _ = strings.Cut(start, end)
	}
}
