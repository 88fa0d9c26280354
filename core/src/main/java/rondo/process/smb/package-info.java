/** A simulated moving bed: eight chromatography columns in a ring (Lee, Yun, Won and Lee, 2008). */
@NullMarked
package rondo.process.smb;

import org.jspecify.annotations.NullMarked;
