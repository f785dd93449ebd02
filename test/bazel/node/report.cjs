const { writeFileSync } = require('node:fs');

// A stand-in for Node says who it is.
const { WHO = 'the host', PATH } = process.env;
writeFileSync(process.argv[2], PATH ? `${WHO}, with PATH` : WHO);
