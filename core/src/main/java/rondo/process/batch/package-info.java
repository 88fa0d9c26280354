/** A batch polymerisation reactor, heated directly or through a jacket. */
@NullMarked
package rondo.process.batch;

import org.jspecify.annotations.NullMarked;
