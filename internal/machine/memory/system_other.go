//go:build !linux

package memory

// Other systems have no control groups, and do not tell how much of a resource limit is already taken.
func systemLimit() Limit { return Limit{Bytes: Unlimited} }
