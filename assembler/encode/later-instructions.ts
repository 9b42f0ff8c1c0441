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
  pshufb palignr ptest pmulld pmuldq packusdw pcmpeqq pcmpgtq cmpxchg486 umov`;

const LATER = new Set(`${LATER_BARE} ${LATER_WITH_OPERANDS}`.split(/\s+/));
const LATER_FAMILIES =
  /^((hadd|hsub|addsub|blendv?|dp)p[sd]|round[ps][sd]|p(abs|sign)[bwd]|ph(add|sub)(w|d|sw)|p(ins|ext)r[bdq]|pmov[sz]x[bwd][wdq]|p(min|max)(s[bd]|u[wd])|pcmp[ei]str[im]|pblend(w|vb)|aes(enc|dec)(last)?)$/;

/** Whether a word is an instruction of processors after SSE2, or of none that a PC has. */
export const isLaterInstruction = (lowerCase: string): boolean =>
  LATER.has(lowerCase) || LATER_FAMILIES.test(lowerCase);

export const laterInstruction = (name: string, site: Site): SourceError =>
  unsupported(`the instruction ${quote(name)}`, site);

export const avxCode = (site: Site): SourceError => unsupported('AVX code', site);

export const isAvxRegister = (lowerCase: string): boolean =>
  /^([yz]mm\d+|xmm(1[6-9]|[23]\d)|k[0-7])$/.test(lowerCase);
