import { quote, type Site, type SourceError, unsupported } from '../diagnostics';

/** Later instructions that take no operands. NASM would take an unknown word alone on its line for a label. */
const LATER_BARE = `vzeroall vzeroupper femms vmcall vmlaunch vmresume vmxoff vmfunc vmrun vmmcall vmload vmsave vmgexit
  stgi clgi skinit invlpga getsec xend xtest clzero monitorx mwaitx rdpkru wrpkru pcommit pconfig wbnoinvd serialize
  encls enclu enclv setssbsy saveprevssp xsusldtrk xresldtrk clui stui testui uiret tilerelease wrmsrns rdmsrlist
  wrmsrlist pvalidate rmpadjust xstore xcryptecb xcryptcbc xcryptctr xcryptcfb xcryptofb montmul xsha1 xsha256
  loadall loadall286 smi smint smintold rdm dmint cpu_read cpu_write bb0_reset bb1_reset`;

const LATER_WITH_OPERANDS = `crc32 movbe adcx adox andn bextr blsi blsmsk blsr bzhi mulx pdep pext rorx sarx shlx shrx
  clflushopt clwb prefetch prefetchw rdpid xbegin xabort xsaveopt xsavec xsaves xrstors invept invvpid vmxon vmclear
  vmptrld vmptrst vmread vmwrite lddqu movddup movshdup movsldup movntdqa insertps extractps mpsadbw pclmulqdq
  pshufb palignr ptest pmulld pmuldq packusdw pcmpeqq pcmpgtq cmpxchg486 umov pmaddubsw pmulhrsw phminposuw extrq
  insertq movntsd movntss aesimc aeskeygenassist vldmxcsr vstmxcsr xsavec64 xsaveopt64 xsaves64 xrstors64 prefetchwt1
  ptwrite cldemote movdiri movdir64b tpause umonitor umwait enqcmd enqcmds senduipi hreset clrssbsy rstorssp
  ldtilecfg sttilecfg tzmsk t1mskc pavgusb pswapd pmulhrwa ibts xbts jmpe`;

const LATER = new Set(`${LATER_BARE} ${LATER_WITH_OPERANDS}`.split(/\s+/));

const FAMILIES = `(hadd|hsub|addsub|blendv?|dp)p[sd] round[ps][sd] p(abs|sign)[bwd] ph(add|sub)(w|d|sw) p(ins|ext)r[bdq]
  pmov[sz]x[bwd][wdq] p(min|max)(s[bd]|u[wd]) pcmp[ei]str[im] pblend(w|vb) aes(enc|dec)(last)? pclmul[lh]q[lh]qdq
  sha1(msg[12]|nexte|rnds4) sha256(msg[12]|rnds2) gf2p8(mul|affine(inv)?q)b bnd(mk|c[lun]|mov|ldx|stx)
  bl(ci|[cs]ic|[cs]fill|cmsk|cs) (incssp|rdssp|wru?ss)[dq] tile(loadd(t1)?|stored|zero)
  pf(add|subr?|mul|min|max|p?nacc|acc|cmp(eq|g[et])|rcp(it[12])?|rsq(rt|it1)|2i[dw]) pi2f[dw]`;
const LATER_FAMILIES = new RegExp(`^(${FAMILIES.split(/\s+/).join('|')})$`);

/** Whether a word is an instruction of processors after SSE2, or of none that a PC has. */
export const isLaterInstruction = (lowerCase: string): boolean =>
  LATER.has(lowerCase) || LATER_FAMILIES.test(lowerCase);

export const laterInstruction = (name: string, site: Site): SourceError =>
  unsupported(`the instruction ${quote(name)}`, site);

export const avxCode = (site: Site): SourceError => unsupported('AVX code', site);

/** There are too many AVX instructions to list. Each starts with v or k, and has such a register. */
export const looksLikeAvx = (word: string, operands: string): boolean =>
  /^[vk]\w/i.test(word) && /\b([xyz]mm\d\d?|k[0-7])\b/i.test(operands);

export const isAvxRegister = (lowerCase: string): boolean =>
  /^([yz]mm\d+|xmm(1[6-9]|[23]\d)|k[0-7])$/.test(lowerCase);
