package jsonline

import (
	"errors"
	"strings"
)

// A Path names a value by the members that lead to it from the top of an object.
type Path []string

// CutPath reads names with dots between them, up to any of the bytes in stops.
// A backslash makes the next byte a part of the name.
func CutPath(text, stops string) (path Path, rest string, err error) {
	var name []byte
	at := 0
	for ; at < len(text) && strings.IndexByte(stops, text[at]) < 0; at++ {
		switch text[at] {
		case '.':
			path = append(path, string(name))
			name = name[:0]
			continue
		case '\\':
			at++
			if at == len(text) {
				return nil, "", errors.New("the key ends with a backslash")
			}
		}
		name = append(name, text[at])
	}
	path = append(path, string(name))
	for _, name := range path {
		if name == "" {
			return nil, "", errors.New(`want a key such as level or http.status, with \. for a dot in a name`)
		}
	}
	return path, text[at:], nil
}
