// Package acceptance tests and measures the whole program from outside, through
// its command line. It has no code but tests.
package acceptance
