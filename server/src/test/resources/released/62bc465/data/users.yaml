# Kept by rondo user
version: 1
users:
  "ana": {role: engineer, hash: "$argon2id$v=19$m=19456,t=2,p=1$oVBIdYUOFlq/dklY5Bg8bw$X/73OqDOGfkuK8dBV1a4sj/ZZ8hAHKJIanGMhC6HJmc"}
