/**
 * What the ends of a link share: where a value lies and how it is coded, and the flaws of a peer.
 */
@NullMarked
package rondo.wire;

import org.jspecify.annotations.NullMarked;
