/* Outputs 1 to 16 and 10,000 of each generator, in hexadecimal, with where they came from. States are listed from their low word. */

export const SMALL = {
  // gsl_rng_taus2 of GSL 2.7.1.
  taus88: {
    state: "33278541 2b69cd74 a5d77088",
    outputs:
      "2fd9a2ac f377581d 8ba1adbf 131ab2c9 3aae165d 85e1726a 17bf9d46 83069443 56d61f5f cb378015 013fdce2 57c9ec37 4be19be1 ef0b415a 35500f6e 05bb1404",
    last: "a2f4e005",
  },
  // gsl_rng_taus113 of GSL 2.7.1.
  lfsr113: {
    state: "af524a42 62b69cd7 bdd8b0ca 622c0139",
    outputs:
      "cfaefcc5 99d82c78 c94665f2 6078e6f9 b3e50f49 87ae6bb8 cd5db15a 9776a507 ba11581d ed9e5668 bb21a219 54c1ca1a f1c73c75 a221ea39 553401c7 57ce8497",
    last: "1e9f518a",
  },
  // cgwrench/librandom.
  lfsr258: {
    state: "01b69b4bacd05f15 01b69b4bacd05f15 01b69b4bacd05f15 01b69b4bacd05f15 01b69b4bacd05f15",
    outputs:
      "8a696e453c06b1b9 eebef39d3ec1eb59 302646c9c7a618ea 7a0f3cd2a82ae9de 5ad4a9c39d1ce67d 0ccb33bbfa8f61f1 36cb6fba8c178e96 9d7a3ce7130e7695 6a6e5d9fcb0fc483 ce2362ec52d6c67c 04230499c9c1eb1e 93a28b6a680ec721 b970c7a5fdd44e2b ccdd3d51d90aaea2 c7d6d9d0fd851753 4308897138c7910e",
    last: "56a02388ca38bf7b",
  },
  // The decorrelator in the FPGA sources of Xtra-Computing/ThundeRiNG.
  xorshift32: {
    state: "92d68ca2",
    outputs:
      "2b1f4d63 94dacb7a 7b0859a0 77b0567e d28ab0e1 164c87ea 508112f2 2932183d 2c8429c7 9e2f3e39 44ec7b6d bbb66b0d ac29fca6 e413da78 74ce2f16 94ba4780",
    last: "4970ab92",
  },
  // Computed from the definition, not by an outside program.
  xorshift64: {
    state: "0139408dcbbf7a44",
    outputs:
      "79690975fbde15b0 2a337357ae2cc59b 2fef107a27529ad0 e4093df8432a8be5 71dd0913271687b2 f70abb341875063d 61b97bcd4b21c371 e845105ed8c77cb7 e77b20aec4233f8e c9ddc8f042775a71 fe5defe9c5610885 6ef14999f8114bd4 a3a03fe4de4f1c43 9fded21c82caf2bb b494d6880418a99e 955753b579933f4d",
    last: "a628597e834c92dd",
  },
  // The test sources of Xtra-Computing/ThundeRiNG.
  xorshift128: {
    state: "075bcd15 159a55e5 1f123bb5 05491333",
    outputs:
      "dca345ea 1b5116e6 951049aa d88d00b0 1ec7825e 8db24146 9af81443 2ac00f2c 0837ad58 17906569 4d9031d4 6703ee25 d2ebd2f0 46c45ee9 8a16d974 f21c7cd5",
    last: "66afc60a",
  },
  // The npm package xorshift 1.2.0.
  "xorshift128+": {
    state: "0123456789abcdef 9e3779b97f4a7c15",
    outputs:
      "9f5abf2108f64a04 c658f805ae0639a5 940a37e73be17eab d26a95e3c839ac48 2a5dac93afc44073 4af51c0d9099cceb ec997c175687f457 6678c78f349c275a 501ad65890742e50 1fc19f96e7b9da0a e6d20fa765eb9646 10a76fe884e3104d 77547e8d581a310d 56957222770e9b8a 23ca2324654129c8 008b40d25e8cb35a",
    last: "36ce16523b001d6c",
  },
  // pcg32(42, 54) of pcg-cpp 0.98.1. The second word is the increment.
  pcg32: {
    state: "185706b82c2e03f8 000000000000006d",
    outputs:
      "a15c02b7 7b47f409 ba1d3330 83d2f293 bfa4784b cbed606e bfc6a3ad 812fff6d e61f305a f9384b90 32db86fe 1dc035f9 ed786826 3822441d 2ba113d7 1c5b818b",
    last: "9ec5946d",
  },
};

// Computed from the algorithms of the paper, which prints no vectors, on the states above and a first word of zero.
export const CIPRNG_XOR = {
  outputs:
    "6c72e095 3570a7b1 48cd7829 4d8751c8 92a6ef0a f20e5f94 35db4443 bb24b468 d911b461 96cafdaf aab8651b 323c4ccd d39a70e6 70918ef2 d003892a 410a357e",
  last: "3a857ab0",
};
export const CIPRNG_MC = {
  outputs:
    "a7a403b0 5a05ce2f 1d6e4cb8 fd6243da a6c1625f 8967b203 9661b886 ee7353ab 3930dbb6 4c97e79d d4fb6799 f61ceb78 e7ec7deb 482ac066 d99edbf4 90bcd244",
  last: "463de21a",
  counts: [13, 21, 16, 12, 14, 16, 12, 16, 15, 18, 9, 15, 14, 20, 14, 10],
  draws: [19, 46, 20, 14, 17, 23, 13, 20, 18, 29, 9, 18, 22, 37, 16, 10],
};

// The root recurrence of Xtra-Computing/ThundeRiNG, from pcg32's state.
export const ROOT = {
  outputs:
    "185706b82c2e03f8 2b47fed88766bb05 8b33296d19bf5b4e f7079824c154bf23 ebbf9e97aa16f694 8303569fbe80c471 beb6d0b73fdb974a ed81149f2fb94e6f 0730f84eec16daf0 91723b7b84518c9d f8cb50292a789b06 00ee01944e993a7b d4dd9a3a62894d0c 24112b0ad7577f89 d2e5409b29636282 537025bf8200cf47",
  last: "a236e7ef70d33c47",
};

export const THUNDERING = {
  // The authors' corr_thundering.c.
  authors: [
    {
      stream: 0,
      state: "b0a3e85a992afe5b 075bcd15 159a55e5 1f123bb5 05491333",
      outputs:
        "71718265 b4163189 09e58e66 8ba67fe7 996d13d0 4061d84f 5d8f4ee1 4703d7bf 6e99f2b2 65d2a303 5f4838bb 85c6a2ed ac7862c4 eff61f4c 88e7a855 709d9f36",
      last: "8379102d",
    },
    {
      stream: 1,
      state: "11ebb90fcb80fb0f 18aa6c78 05e6ff94 6278bcf8 ff0771c3",
      outputs:
        "eec7bea0 a9e1b685 3578df86 6aed7fe0 134409f3 c1b80244 0cb38365 e5e4a47a d26842c4 48d7506a 254cc251 671eeb2e 018b9456 d4f0651d 5686a01e ad1ac9a6",
      last: "839f7e4b",
    },
    {
      stream: 2,
      state: "733389c4fdd6f7c3 81956367 27c713a9 c0595bfe 676b1b51",
      outputs:
        "64377a2b ee875325 c1a5c720 00faff36 d5db1d41 4bd661e8 6b4a4925 8c27087c 6e3b370e 4cb6f420 0dff60a8 996251bd 028c5a98 9397ea35 e10c59ac 43e6dafa",
      last: "87b492d3",
    },
    {
      stream: 63,
      state: "a15044f1fc542ea7 1dfc657e 80dbc21a 870a7898 8666db84",
      outputs:
        "a13f77ca a1d496eb 3e434826 aec75321 4a6939e9 0ab8ac2b 10b6dec5 f259ee1d 66cb6cde aed253a4 8673faac b4210ae7 14435817 cbba8f2f cfb16862 12830313",
      last: "71a22f5d",
    },
  ],
  // Computed from the definition, by a model that gives the values above.
  wideSpacing: [
    {
      stream: 0,
      state: "b0a3e85a992afe5a 075bcd15 159a55e5 1f123bb5 05491333",
      outputs:
        "71718265 b4163189 09e58e66 8ba67fe7 996d13d0 4061d84f 5d8f4ee1 4703d7bf 6e99f2b2 65d2a303 5f4838bb 85c6a2ed ac7862c4 eff61f4c 88e7a855 709d9f36",
      last: "8379102d",
    },
    {
      stream: 1,
      state: "11ebb90fcb80fb0e 6e27e610 8ecee9f1 a5bec408 712fa8cb",
      outputs:
        "7a2b62cf f65ddd2c 9e3146d0 098c8a4e 82d85bfa ec7980f4 c616ae12 43e1d972 07123d1f bc58e3ac 32ee34e4 fddccf5a 9dcb8006 c128f080 43497ed3 33bf7022",
      last: "65ec93d1",
    },
    {
      stream: 2,
      state: "733389c4fdd6f7c2 1e7b4d37 9b788a7a 53c67dcb ea1333ff",
      outputs:
        "073d71d4 cdbc2469 885a94b0 0574c06f e33384a5 8547688a 160be9d6 85662489 152f848e 713e8bb9 4041664b d4fafc98 9142c53d 7e53a4c7 b1fc9d1b 9b6f60f3",
      last: "7a78213d",
    },
    {
      stream: 63,
      state: "a15044f1fc542ea6 b0ecc643 d0aad227 595ed6cb 34e779bb",
      outputs:
        "3b9f81d3 e35c7b63 0796bd9a 283d6bc2 511e3ff2 142ee07b 98cefcee 2d4bc0fa 1a3dc01e 7e7cc866 1ffd682a 6384f8a1 0abf8cc9 7192a367 986eeb4b bd937f45",
      last: "2a343b73",
    },
  ],
};

export const seedWordOf = (...states) => BigInt(`0x${states.join(" ").split(" ").reverse().join("")}`);

export const knownWords = ({ outputs, last }) => [...outputs.split(" "), last].map((hex) => BigInt(`0x${hex}`));

export const pinnedWords = (words) => [...words.slice(0, 16), words[9999]];
