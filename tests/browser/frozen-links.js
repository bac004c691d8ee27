// Links as version 1 made them. They must open in every release: add to them, never edit them.

export const FROZEN = [
  {
    what: "the paper's ghb cycle",
    fragment:
      "#v1=eJx1Um1r2zAQ_iuHBsUublrno0thUBgMxhij0EKTDkU5N2KyZEtyXNP1v-9Oxmm6EX-x7u255567VxFc7xWKSmTn8F3qPULTR3wpoEarcAvn-cqubBxbBOMU3MDXrUH4A_fSRvrdeh1XVnovR_hx-9h6p9ZQcerKDih_wxR6OEQ2zhlG1FZHyNocXlPdekY-O-NkNr9IExDeOJm43Q0OGANDwADaQtwhKOqulTQQUEXt7CLR7W2QNRI4dMfwTJXhye4O9gz_U2pq1oxQG_k8wUQvbdAMCx47yAiFvPTstScK__AmoNlT3SR1rqdByLrz_fsg95La9jZqM7eDnQzUQqod6d1g4_xY8HiUDwDPjqfVNeAe_QiOAn4q0wG2brD_sUUbKeU037Q6EiJtOMvpmRrNX-28NObX1Khb0BTdh3UcjflBwm9uoIJTEuIL7_skpxnpCJxlfdfw0F4UwsqGL9byuV6kc72YrnWh-g3FJw0pIwZHZmuktqKKtIVC7DUOXOu2SKEQsQ2iuiomRyX6q6wslvll0jA7PMr8kkiTfb0pPz88flqun5bJU5JnyZ5y_VSKt7_uXBNU",
    under: "TSO",
    selected: /req\(#1\), e1 comes before e4, ghb cycle/,
    tab: "Node",
    shows: "W X[#1] = True",
  },
  {
    what: "a node under PSO",
    fragment:
      "#v1=eJx1Um1L40AQ_ivDCpJI2l79IqQIgnBwcIgcgoKtsm4ndrnNbrK7aQye__1mEtJWpfmymbdnnnlm3kVwjVcocpGcwY3UW4SyifiWQYFW4RrO0qVd2thVCMYpuIRfa4PwD-6ljfRcex2XVnovO7i9fqy8UyvIOXVpW5R_YQg97CIvzhlG1FZHSKoU3vu61Yh8esrJbP6UJiB8cDJxu2sdMAaGgAG0hbhBUNRdK2kgoIra2WlPt7FBFkjgUB_CM1WGJ7ve2SP8H6mpWdlBYeTrABO9tEEzLHisISEU8tJvoz1R-MKbgEZPftmrsxgGIevON_tB7iW1bWzUZmwHGxmohVQb0rvE0vku4_EoHwBeHU-rC8At-g4cBfxQpgOsXWu_sUUbKeU43351JES_4SSl377R-BXOS2Oeh0b1lKaoP63jYMxPEv52LRUckxDfeN9HOY1IB-As617DXXuRCStLvljL5zrpz3UyXOtUNS8UHzSkjCo4MisjtRV5pC1kYqux5Vq3RgqFiFUQ-UU2OHLR_Ejm2Xk66zVM5uminF89PJ6cr57mM6JNnhlPQq_4-A-oQw4A",
    under: "PSO",
    selected: /exit\(#1\)/,
    tab: "Node",
    shows: "exit(#1)",
  },
  {
    what: "a run of the machine",
    fragment:
      "#v1=eJylUu9r2zAQ_VcOFYJTvLQ2--RSGBQ2BmOMUVgg9obiXFYRWbIlOWnI8r_vzm5-btlg8xfrdHfvvXu6jfC2dSWKTETX8FGqJULVBnyG62FuchPWNYK2JdzD-5lG-AFfpAn0e3Aq5EY6J9fw6WFSO1sWkHFpblYoF9CnxvvM1FrNiMqoAFE9hE3XV-yQBwMu5vCt1B5hy8Wk6XFlgTHQe_SgDIQnhJLYVSk1eCyDsmbUyW2Nl3MkcGiO4Vkqw1Pc7OMd_GepiKxaw1zL7z1McNJ4xbDgsIGIUOiWjq1yJOFMNwHtbrL7zp27fhCKHl17GOSdZfVqDrhEtwZLc7iOFZSHmV2ZX9jRBCq5zN89xWCQGzh8c-uk1t969GZEUpoTT4-0nvjwwa6o4ZIP-MyPdlHIDukInL05GLGnF7EwsuJ1M7xrr7pdG5XtlBIVVtatKRW8pbDWUhmRzbk1FkuFK0pVsnxSBintA9ZeZMlrQrQzRmxvoyROhzedbVEyvCGl_OvjtI_T4d00eTOeXKXF14RgXEscG7HfMJGlseAdVVKLbLIRJWo6CBrsKimoYSl1y2w8oNjGJwXpnwrGZwCdJ2cF6W8KCnLGLlkZqTm8CRXQPC9-ermgjtv4eI5JSp21Khd8LpjnpLlz5d_b_8Kd_B_3aXux3f4Ec4eCug",
    under: "TSO",
    selected: /req\(#2\), e1 comes before e4/,
    tab: "Machine",
    shows: /req\(#2\).*enter\(#2\).*req\(#1\).*enter\(#1\)/,
  },
  {
    what: "a litmus test's final state",
    fragment:
      "#v1=eJxFTsuKwkAQ_JWm8RAlrJOL6AQPu-BxWUEQwfEQ42QZSCYyD01w_fft9jmHnq6qruq-oG-jKzVK3EwnsPpSNhnRJ8GH1mnYx6rSzthfGA2VvUA3Fzn0XK7KwlLA6_3BMnujnNTvnzVsu106yFi9of6Onuric5MS91BvqNuxqjvjg4dESCLnAsZKQXbv6QxM0RYN3-z3H7UJTfRENbppXc9kSehYF8aiDC7qFCtji3oVisCeR2b-DMxp-mT0mZ08wlk-6KNHOaNF7YFNUSRDvP4Dx7lVhg",
    under: "SC",
    selected: /unsafe/,
    tab: "Final states",
    shows: "forbidden",
  },
  {
    what: "a program's run",
    fragment:
      "#v1=eJyVkEFugzAQRa_izgokqyIsiXqFXoCwcMxQrBoP8phEFeLuHcMqalqpG0v___fHY6_AtESL0ACPJmKvrkRe3U1I7Xt3voQ0RjQ9q1qtl6COYMJOvSk7EjEW5Tn7blDFyx5SGjF25YErZaNLzhq_U1s-Bgz2qIkEDcFM-frBmw9-HWZxJpwofomXmETO3rgATYoLarg5vEsyGTu6gJJywpmhqWQQ9XnQUhUnXZcSxUVqK8yRLDKjULUGF2Qh46FpOw1XT_ZT_LYWMdEtM-0Kx6OhOWnoKXsgnHQ0yKOd3am8TrfpZzAnivgAP4D1H1MH4xl_of8xVvQPbvALjzuGIeXvrZ5v_6Tdbds3aqWz7A",
    under: "TSO",
    selected: /two in critical/,
    tab: "Machine",
    shows: /Thread 0 and thread 1 are both in a critical section.*want\[0\] := true/,
  },
];
