package field

import (
	"bytes"

	"github.com/mdz/mdz/internal/input/jsonline"
	"github.com/mdz/mdz/internal/machine/kernel"
)

// A probe finds the places where a member of some name may stand, without reading the JSON around them.
type probe struct {
	// quoted is the name as it is nearly always written. Any other spelling holds one of the escapes.
	quoted  []byte
	escapes [][]byte
	// fingerprint passes the last bytes of quoted, and each escape from escapeSkip on.
	fingerprint kernel.Fingerprint
	// isBlind says that the name has too many spellings.
	isBlind bool
}

// escapeSkip returns where the telling part of an escape starts. In some languages' text, \u0 is everywhere.
func escapeSkip(escape []byte) int { return min(1, max(0, len(escape)-kernel.FingerprintBytes)) }

func newProbe(name string) (p probe) {
	const lanes = 8
	allow := func(lane int, text []byte) {
		for i := range kernel.FingerprintBytes {
			if i < len(text) {
				p.fingerprint.Allow(lane, i, text[i], 0xff)
			} else {
				p.fingerprint.Allow(lane, i, 0, 0)
			}
		}
	}
	escapes, ok := escapesOf(name)
	p.isBlind = !ok
	p.quoted = []byte(`"` + name + `"`)
	allow(0, p.quoted[p.nameSkip():])
	for i, escape := range escapes {
		p.escapes = append(p.escapes, []byte(escape))
		allow(1+i%(lanes-1), p.escapes[i][escapeSkip(p.escapes[i]):])
	}
	return p
}

func (p *probe) nameSkip() int { return max(0, len(p.quoted)-kernel.FingerprintBytes) }

// standsAt reports whether the bytes of part from skip on are those of text from at on, and the others before them.
func standsAt(text []byte, at int, part []byte, skip int) bool {
	return at >= skip && bytes.HasPrefix(text[at-skip:], part)
}

// candidate returns an offset in the first line of text that may meet a condition, or len(text).
// Such a line has the path's last name, with a value that the condition accepts or that is not plain.
func (j *Judge) candidate(c *condition, text []byte) int {
	p := &c.probe
	if p.isBlind {
		return 0
	}
	skip := p.nameSkip()
	for at := 0; at < len(text); at++ {
		at += p.fingerprint.Find(text[at:])
		if at == len(text) {
			break
		}
		if standsAt(text, at, p.quoted, skip) && j.mayAccept(c, text[at-skip+len(p.quoted):]) {
			return at
		}
		if at == 0 || text[at] != '\\' && text[at-1] != '\\' {
			continue
		}
		for _, escape := range p.escapes {
			if standsAt(text, at, escape, escapeSkip(escape)) {
				return at
			}
		}
	}
	return len(text)
}

// mayAccept takes what follows a name.
func (j *Judge) mayAccept(c *condition, rest []byte) bool {
	rest = jsonline.SkipSpace(rest)
	if len(rest) == 0 || rest[0] != ':' {
		return false
	}
	value, isPlain := jsonline.PlainValue(jsonline.SkipSpace(rest[1:]))
	return !isPlain || c.accepts(j.compare(c, value))
}
