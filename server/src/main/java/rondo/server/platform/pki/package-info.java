/** Certificates, keys and trust lists, and the private files that hold them. */
@NullMarked
package rondo.server.platform.pki;

import org.jspecify.annotations.NullMarked;
