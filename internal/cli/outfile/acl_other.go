//go:build !linux

package outfile

// hasACL is false where the group's bits of a mode do not stand for a list's mask.
func hasACL(string) bool { return false }
