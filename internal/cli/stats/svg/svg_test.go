package svg

import "testing"

func TestOnlyAnImageStartsAsOne(t *testing.T) {
	for start, want := range map[string]bool{
		string(New(1, 1).Bytes()):                                     true,
		"\ufeff<?xml version=\"1.0\"?>\r\n<!-- a > b -->\r\n<svg\r\n": true,
		"<?xml version=\"1.0\"?><!DOCTYPE svg PUBLIC":                 true,
		"":                     false,
		"Notes on <svg > tags": false,
		"<html><svg >":         false,
		"<svgs>":               false,
		"<!-- <svg >":          false,
	} {
		if Starts(start) != want {
			t.Errorf("%q: want %v", start, want)
		}
	}
}
