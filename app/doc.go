// Package app and those below it are what a user can do, with no widget in
// them; the window and the command line are two thin faces of them. This one
// holds what all the jobs share: the list of methods, the wording of errors and
// the writing of files. They are the application's own, and are not for import.
package app
