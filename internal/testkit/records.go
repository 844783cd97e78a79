package testkit

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"unicode/utf16"
)

// names makes compound names from a few dozen parts.
type names struct {
	random *rand.Rand
	parts  []string
}

func newNames(r *rand.Rand) names {
	const parts = "get set init free read write lock port page node list map dev buf len flag irq sda eth user token queue cache index state"
	return names{r, strings.Fields(parts)}
}

func (n names) part() string { return n.parts[n.random.IntN(1+n.random.IntN(len(n.parts)))] }

func (n names) compound() string {
	second := n.part()
	switch n.random.IntN(7) {
	case 0:
		return n.part() + strings.ToUpper(second[:1]) + second[1:]
	case 1:
		return strings.ToUpper(n.part() + "__" + second)
	case 2:
		return fmt.Sprint(n.part(), n.random.IntN(20))
	case 3:
		return fmt.Sprintf("_%s%d%s", n.part(), n.random.IntN(4), second)
	default:
		return n.part() + "_" + second + "_" + n.part()
	}
}

// Source returns size bytes of a made-up program, with compound names and repeated lines.
func Source(seed, size int) []byte {
	r := Random(seed)
	n := newNames(r)
	var text []byte
	for len(text) < size {
		name, argument := n.compound(), n.compound()
		text = fmt.Appendf(text, "/* The %s of a %s. */\nstatic int %s(struct %s *%s)\n{\n", n.part(), n.part(), name, n.part(), argument)
		for range 1 + r.IntN(6) {
			switch r.IntN(4) {
			case 0:
				text = fmt.Appendf(text, "\tif (!%s->%s)\n\t\treturn -EINVAL;\n", argument, n.compound())
			case 1:
				text = fmt.Appendf(text, "\t%s(%s, 0x%08XL, %d);\n", n.compound(), argument, 1<<r.IntN(30), r.IntN(300))
			case 2:
				text = fmt.Appendf(text, "\tprint(\"%s:\\t%%d\\n\", %s->%s);\n", name, argument, n.part())
			default:
				text = fmt.Appendf(text, "\t%s->%s = 1e-05 * %s;\n", argument, n.part(), n.compound())
			}
		}
		text = append(text, "\treturn 0;\n}\n\n"...)
	}
	return text[:size]
}

// Log returns size bytes of a made-up log, some of it JSON, with times, addresses, hashes and escapes.
func Log(seed, size int) []byte {
	r := Random(seed)
	n := newNames(r)
	words := strings.Fields(strings.ToValidUTF8(string(Cyrillic.Prose(seed, 2000)), ""))
	var text []byte
	for now, job := 9*3600_000+3590_000, 990; len(text) < size; now += r.IntN(900) {
		text = fmt.Appendf(text, "2025-03-07 %02d:%02d:%02d,%03d ", now/3600_000%24, now/60_000%60, now/1000%60, now%1000)
		switch r.IntN(4) {
		case 0:
			job += r.IntN(3)
			text = fmt.Appendf(text, "INFO job_%d finished in %dms, load %d.%02d\n", job, r.IntN(4000), r.IntN(12), r.IntN(100))
		case 1:
			text = fmt.Appendf(text, "WARN worker[%d]: no answer from 10.0.%d.%d:%d\n", 4100+7*r.IntN(5), r.IntN(3), r.IntN(256), 30000+r.IntN(9000))
		case 2:
			text = fmt.Appendf(text, "INFO %s wrote %016x, code %03d\n", n.compound(), r.Uint64(), r.IntN(12))
		default:
			text = fmt.Appendf(text, `{"id":%d,"text":"%s\n%s"}`+"\n", 1741340000000+int64(now), escaped(words[r.IntN(len(words))]), n.part())
		}
	}
	return text[:size]
}

func escaped(word string) (text string) {
	for _, unit := range utf16.Encode([]rune(word)) {
		text += fmt.Sprintf(`\u%04x`, unit)
	}
	return text
}

// Table returns size bytes of made-up measurements as CSV.
func Table(seed, size int) []byte {
	r := Random(seed)
	n := newNames(r)
	text := []byte("row,place,level,change,serial\n")
	for row, level := 1, 50_000; len(text) < size; row++ {
		change := r.IntN(201) - 100
		level = max(0, level+change)
		text = fmt.Appendf(text, "%d,%s,%d.%03d,%d,%05d\n", row, n.part(), level/1000, level%1000, change, r.IntN(20_000))
	}
	return text[:size]
}
