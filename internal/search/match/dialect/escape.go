package dialect

import (
	"errors"
	"fmt"
	"strings"
)

func (t *translator) escapeOrCharacter() error {
	if !t.take(`\`) {
		t.character(t.nextRune())
		return nil
	}
	if t.rest == "" {
		return errors.New("trailing backslash")
	}
	if escape := t.takeGoEscape("adDfnrtvpPx0"); escape != "" {
		t.add(atom, escape)
		return nil
	}
	switch r := t.nextRune(); r {
	case '1', '2', '3', '4', '5', '6', '7', '8', '9':
		return fmt.Errorf(`\%c is a back-reference, which is not supported`, r)
	case 'w':
		t.add(atom, "["+posixClass("word")+"]")
	case 'W':
		t.add(atom, "[^"+posixClass("word")+"]")
	case 's':
		t.add(atom, "["+spaces+"]")
	case 'S':
		t.add(atom, "[^"+spaces+"]")
	case 'b', 'B':
		t.add(wordAnchor, `\`+string(r))
	case '<':
		t.add(wordAnchor, `(?:\b`+assertion(NotAfterWord)+")")
	case '>':
		t.add(wordAnchor, `(?:\b`+assertion(NotBeforeWord)+")")
	case '`', 'A':
		t.add(lineAnchor, "^")
	case '\'', 'z':
		t.add(lineAnchor, "$")
	case 'Q':
		for t.rest != "" && !t.take(`\E`) {
			t.character(t.nextRune())
		}
	default:
		t.character(r)
	}
	return nil
}

// takeGoEscape takes what follows a backslash if it starts with one of the letters, and returns the whole escape.
// Go's parser judges it later.
func (t *translator) takeGoEscape(letters string) string {
	if t.rest == "" || !strings.Contains(letters, t.rest[:1]) {
		return ""
	}
	letter, argument := t.rest[0], t.rest[1:]
	digits := func(allowed string) int { return min(2, len(argument)-len(strings.TrimLeft(argument, allowed))) }
	size := 0
	switch {
	case (letter == 'x' || letter == 'p' || letter == 'P') && strings.HasPrefix(argument, "{"):
		size = strings.IndexByte(argument, '}') + 1
	case letter == 'p' || letter == 'P':
		size = min(1, len(argument))
	case letter == 'x':
		size = digits("0123456789abcdefABCDEF")
	case letter == '0':
		size = digits("01234567")
	}
	escape := `\` + t.rest[:1+size]
	t.rest = t.rest[1+size:]
	return escape
}
