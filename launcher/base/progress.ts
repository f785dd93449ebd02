/** Says how far a stage has come. With no total, it is not known. */
export type Progress = (stage: string, done?: number, total?: number) => void;

export const NO_PROGRESS: Progress = () => undefined;
