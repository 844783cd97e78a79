// Package mdz compresses text into a form that can be searched, read from the
// middle and repaired without unpacking it.
//
// [NewWriter] and [NewReader] work as those of compress/gzip do. A [Searcher] finds
// lines, [Open] gives random access, [Recover] reads a damaged file and
// [Inspect] describes one. No function leaves a goroutine behind when it returns.
package mdz
