const { writeFileSync } = require('node:fs');

// A fake Node says who it is.
const { WHO = 'the host', PATH } = process.env;
writeFileSync(process.argv[2], PATH ? `${WHO}, with PATH` : WHO);
