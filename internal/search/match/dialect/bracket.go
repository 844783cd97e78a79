package dialect

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// bracket reads what follows an opening bracket.
func (t *translator) bracket() error {
	class := []byte{'['}
	if t.take("^") {
		class = append(class, '^')
	}
	inside := t.rest
	hasRange := false
	for first := true; first || !t.take("]"); first = false {
		var err error
		if class, err = t.element(class); err != nil {
			return err
		}
		if strings.HasPrefix(t.rest, "-]") || !t.take("-") {
			continue
		}
		hasRange = true
		if class, err = t.element(append(class, '-')); err != nil {
			return err
		}
	}
	inside = inside[:len(inside)-len(t.rest)-len("]")]
	looksLikeClass := strings.HasPrefix(inside, ":") && strings.HasSuffix(inside, ":") && strings.Trim(inside, ":") != ""
	if looksLikeClass && !hasRange && !strings.Contains(inside, "[") {
		return fmt.Errorf("a character class is written [[%.30s]], not [%.30s]", inside, inside)
	}
	t.add(atom, string(class)+"]")
	return nil
}

// element appends a character or a named class. A backslash is itself, as POSIX has it, except in Go's escapes.
func (t *translator) element(class []byte) ([]byte, error) {
	switch {
	case t.rest == "":
		return nil, errors.New("missing closing ]")
	case t.take("[:"):
		name, err := t.until(":]")
		if t.IgnoreCase && (name == "upper" || name == "lower") {
			name = "alpha"
		}
		return append(class, cmp.Or(posixClass(name), "[:"+name+":]")...), err
	case t.take("[="):
		return t.collatingElement(class, "=]")
	case t.take("[."):
		return t.collatingElement(class, ".]")
	case t.take(`\w`):
		return append(class, posixClass("word")...), nil
	case t.take(`\s`):
		return append(class, spaces...), nil
	case t.take(`\\`):
		return append(class, `\\`...), nil
	case t.take(`\`):
		return append(class, cmp.Or(t.takeGoEscape("dDWSpPxtrnfv"), `\\`)...), nil
	default:
		return t.spell(class, t.nextRune()), nil
	}
}

func (t *translator) until(closing string) (string, error) {
	inside, after, ok := strings.Cut(t.rest, closing)
	if !ok {
		return "", errors.New("missing closing " + closing)
	}
	t.rest = after
	return inside, nil
}

// collatingElement reads [=e=] or [.e.]. As in the locale C.UTF-8, either is that one character.
func (t *translator) collatingElement(class []byte, closing string) ([]byte, error) {
	r := t.nextRune()
	if !t.take(closing) {
		return nil, fmt.Errorf("[%c and %s must enclose one character", closing[0], closing)
	}
	return t.spell(class, r), nil
}
