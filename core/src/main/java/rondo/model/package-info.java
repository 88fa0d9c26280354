/** What a simulator and an algorithm may ask of a process. */
@NullMarked
package rondo.model;

import org.jspecify.annotations.NullMarked;
